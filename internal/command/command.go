// Package command holds what the commands share. Each package below it is one command: it does the work, writes the
// tables of a result folder, and returns a summary. It parses no flags, draws no page, and reaches the user only
// through a [Console].
//
// Work that can be resumed and cut into shards is a [Task], and [Task.Run] takes it from checked input to a finished
// folder. The packages merge and submit serve all such tasks.
package command

import "github.com/pendolo/pendolo/internal/fault"

// Console is how a command speaks to its user while it works.
type Console interface {
	// Warn shows warnings, and returns them as shown: the options that they advise are then spelled for this user.
	// The result is what a manifest or a summary stores.
	Warn(warnings ...fault.Warning) []string
	// Note shows a line that is no warning.
	Note(line string)
	// Progress starts a bar that counts up to total, or a spinner if total is -1.
	Progress(label string, total int) Bar
}

// Bar shows how far some work has come. Goroutines may share it.
type Bar interface {
	// Add counts n more units as done.
	Add(n int)
	// Close takes the bar away.
	Close()
}

// Silent is a [Console] that shows nothing.
type Silent struct{}

// Warn returns the warnings in the library's own words.
func (Silent) Warn(warnings ...fault.Warning) []string {
	var lines []string
	for _, warning := range warnings {
		lines = append(lines, warning.Error())
	}
	return lines
}

// Note does nothing.
func (Silent) Note(string) {}

// Progress returns a bar that does nothing.
func (Silent) Progress(string, int) Bar { return noBar{} }

type noBar struct{}

func (noBar) Add(int) {}
func (noBar) Close()  {}
