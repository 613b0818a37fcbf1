// Package pendolo lets a Go program do what the command "pendolo run" does.
//
// [Load] reads a scenario file with its network. [Scenario.Simulate] hands each realization to the caller, and
// [Scenario.Run] writes a result folder. [Open] reads the result folder of any command. Input that the user can mend
// is reported as an [InputError], by this package and by all those below it.
//
// A program that builds its scenarios in code needs only the packages below: metapop for models and scenarios,
// odmatrix and mobility for networks, and the engines stochastic, deterministic and calibrate.
package pendolo

import "github.com/pendolo/pendolo/internal/fault"

// InputError is bad input, on which the command exits with status 2. Find it with errors.As, as a *InputError.
//
// It has the strings Cause and Remedy. The string File and the number Line say where the fault lies, and are zero
// where that is unknown. A remedy writes a setting between backquotes, as a scenario file spells it.
type InputError = fault.Error
