//go:build unix

package output

import (
	"errors"
	"os/signal"
	"syscall"
)

// SurviveClosedPipe makes a closed pipe an error from Write, in place of a signal.
func SurviveClosedPipe() { signal.Ignore(syscall.SIGPIPE) }

// IsClosedPipe reports whether the reader of the output has gone.
func IsClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
