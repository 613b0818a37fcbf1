package fault

import (
	"errors"
	"slices"
	"strings"
)

// Kind tells what sort of thing a [Subject] is.
type Kind string

// The kinds of subject.
const (
	// KindKey is a key of a scenario or fit file, such as "travel", or the field that it fills.
	KindKey Kind = "key"
	// KindParameter is a parameter of the model.
	KindParameter Kind = "parameter"
	// KindTransition is a transition of the model. It has an index, and no name.
	KindTransition Kind = "transition"
	// KindUnknown is an unknown of a fit, and KindObservation an observed quantity, by its expression.
	KindUnknown     Kind = "unknown"
	KindObservation Kind = "observation"
	// KindStage is a stage of a fit. It has an index, and no name.
	KindStage Kind = "stage"
	// KindOption is a setting that the message advises. It has a name in the style of a key, such as "steps_per_day".
	KindOption Kind = "option"
)

// Subject is a part of the input that an error concerns. An engine knows no files and no flags, so it names its
// subjects, and the layers above find their lines and spell their flags.
type Subject struct {
	Kind  Kind
	Name  string
	Index int
}

// Key is the subject of an error in the value of a key.
func Key(name string) Subject { return Subject{Kind: KindKey, Name: name} }

// Parameter is the subject of an error in a parameter.
func Parameter(name string) Subject { return Subject{Kind: KindParameter, Name: name} }

// Transition is the subject of an error in the transition with this index in its model.
func Transition(index int) Subject { return Subject{Kind: KindTransition, Index: index} }

// Unknown is the subject of an error in an unknown of a fit.
func Unknown(name string) Subject { return Subject{Kind: KindUnknown, Name: name} }

// Observation is the subject of an error in the data that are tied to an expression.
func Observation(expression string) Subject { return Subject{Kind: KindObservation, Name: expression} }

// Stage is the subject of an error in the stage of a fit that has this index.
func Stage(index int) Subject { return Subject{Kind: KindStage, Index: index} }

// Option is the subject of a message that advises a setting. The message writes the name between backquotes:
//
//	fault.New("the step is too long", "use `steps_per_day` 20 or more", fault.Option("steps_per_day"))
func Option(name string) Subject { return Subject{Kind: KindOption, Name: name} }

// About adds subjects to bad input. Other errors pass unchanged.
func About(err error, subjects ...Subject) error {
	bad, ok := errors.AsType[*Error](err)
	if !ok {
		return err
	}
	copied := *bad
	copied.Subjects = slices.Concat(bad.Subjects, subjects)
	return &copied
}

// SubjectsOf returns the error's subjects of one kind.
func (e *Error) SubjectsOf(kind Kind) []Subject {
	return slices.DeleteFunc(slices.Clone(e.Subjects), func(s Subject) bool { return s.Kind != kind })
}

// Respelled returns a copy whose options are written as spell gives them: as a flag, or as a key of some file.
// Where spell returns "", the option is left for a layer further up.
func (e *Error) Respelled(spell func(option string) string) *Error {
	copied := *e
	copied.Subjects = nil
	for _, subject := range e.Subjects {
		spelling := ""
		if subject.Kind == KindOption {
			spelling = spell(subject.Name)
		}
		if spelling == "" {
			copied.Subjects = append(copied.Subjects, subject)
			continue
		}
		quoted := "`" + subject.Name + "`"
		copied.Cause = strings.ReplaceAll(copied.Cause, quoted, spelling)
		copied.Remedy = strings.ReplaceAll(copied.Remedy, quoted, spelling)
	}
	return &copied
}

// WithAside returns a copy whose message ends with a remark in brackets, such as where its options are given.
func (e *Error) WithAside(aside string) *Error {
	copied := *e
	if copied.Remedy == "" {
		copied.Cause += " (" + aside + ")"
	} else {
		copied.Remedy += " (" + aside + ")"
	}
	return &copied
}

// Rewrite returns what change makes of bad input. Other errors pass unchanged.
func Rewrite(err error, change func(*Error) *Error) error {
	if bad, ok := errors.AsType[*Error](err); ok {
		return change(bad)
	}
	return err
}
