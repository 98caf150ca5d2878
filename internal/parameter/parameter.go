// Package parameter describes a mistake in a model's parameters, in a form
// that a scenario's reader can place at a key.
package parameter

import (
	"errors"
	"fmt"
)

// An Error is a parameter that a model cannot take.
type Error struct {
	// Name is the parameter's key in a scenario. Problem continues a sentence
	// that starts with it.
	Name, Problem, Remedy string
}

func (e *Error) Error() string { return e.Name + " " + e.Problem + "; " + e.Remedy }

// Invalid returns an [*Error].
func Invalid(name, problem, remedy string) error { return &Error{name, problem, remedy} }

// Between returns an [*Error] unless x is from low to high, both included.
func Between(name string, x, low, high float64) error {
	if x >= low && x <= high {
		return nil
	}
	return Invalid(name, "is out of range", fmt.Sprintf("use a number from %g to %g", low, high))
}

// Report hands err, which is nil or an [*Error], to the value that get finds by its name.
func Report[V interface{ Invalid(problem, remedy string) }](err error, get func(name string) V) {
	if e, ok := errors.AsType[*Error](err); ok {
		get(e.Name).Invalid(e.Problem, e.Remedy)
	}
}
