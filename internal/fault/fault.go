// Package fault marks errors that the user can mend, and gives them one shape:
// "file:line: cause; remedy". Commands exit with status 2 on them.
//
// The code that finds a fault gives its cause, its remedy and its subjects. The reader of the file adds the position
// with [Locate], and the command line writes options as flags with [Error.Respelled].
package fault

import (
	"errors"
	"strconv"
)

// Position is a place in an input file. Either field may be unknown (zero).
type Position struct {
	File string
	Line int
}

// String returns "file:line", "file" or "".
func (p Position) String() string {
	if p.File == "" || p.Line == 0 {
		return p.File
	}
	return p.File + ":" + strconv.Itoa(p.Line)
}

// Error is bad input.
type Error struct {
	Position
	Cause  string
	Remedy string
	// Subjects are the parts of the input that it concerns. Go by these, never by the words of the message.
	Subjects []Subject
}

func (e *Error) Error() string {
	text := e.Cause
	if e.File != "" {
		text = e.String() + ": " + text
	}
	if e.Remedy != "" {
		text += "; " + e.Remedy
	}
	return text
}

// New reports bad input that has no position, or none known here: see [Locate].
func New(cause, remedy string, subjects ...Subject) error {
	return &Error{Cause: cause, Remedy: remedy, Subjects: subjects}
}

// At reports bad input on a line of a file. Line 0 stands for the whole file.
func At(file string, line int, cause, remedy string, subjects ...Subject) error {
	return Warn(file, line, cause, remedy, subjects...)
}

// Locate turns err into bad input at the given position, unless it is nil or has a position already.
func Locate(err error, at Position) error {
	if err == nil {
		return nil
	}
	bad, ok := errors.AsType[*Error](err)
	switch {
	case !ok:
		return &Error{Position: at, Cause: err.Error()}
	case bad.File == "":
		return &Error{at, bad.Cause, bad.Remedy, bad.Subjects}
	}
	return err
}

// Is reports whether err, or an error that it wraps, is bad input.
func Is(err error) bool {
	_, ok := errors.AsType[*Error](err)
	return ok
}
