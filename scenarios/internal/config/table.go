package config

import (
	"errors"

	"dessim.example/dessim.git/internal/text/table"
)

// Place puts an error of package table into the file, and returns any other as it is.
func (f File) Place(err error) error {
	if fault, ok := errors.AsType[*table.Error](err); ok {
		return &Error{f.Name, fault.Line, fault.Problem, fault.Remedy}
	}
	return err
}
