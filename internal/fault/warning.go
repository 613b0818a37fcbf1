package fault

// Warning is a doubt about the input that does not stop the work. It has the parts of an [Error].
type Warning = *Error

// Warn returns a warning about a line of a file. The file may be "", and the line 0.
func Warn(file string, line int, cause, remedy string, subjects ...Subject) Warning {
	return &Error{Position{file, line}, cause, remedy, subjects}
}

// Lines returns the text of each warning.
func Lines(warnings []Warning) []string {
	var lines []string
	for _, warning := range warnings {
		lines = append(lines, warning.Error())
	}
	return lines
}
