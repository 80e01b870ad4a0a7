// Package fault marks errors that the user can mend by changing a file, key or
// flag, so that the command line can tell them from failures of the program.
package fault

import (
	"errors"
	"fmt"
)

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// Input marks err as caused by wrong input. A nil error stays nil.
func Input(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// Inputf is fmt.Errorf for an error caused by wrong input.
func Inputf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// IsInput reports whether err, or an error it wraps, was marked as wrong input.
func IsInput(err error) bool {
	_, ok := errors.AsType[inputError](err)
	return ok
}
