// Package problem marks and words the errors that a user can mend by changing a command, a spec or an input file.
package problem

import (
	"errors"
	"fmt"
)

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// New formats an error like fmt.Errorf, and marks it as the user's to mend.
func New(format string, args ...any) error { return mistake{fmt.Errorf(format, args...)} }

// Is reports whether err, or an error that it wraps, came from New.
func Is(err error) bool { return errors.As(err, new(mistake)) }
