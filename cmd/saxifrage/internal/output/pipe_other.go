//go:build !unix

package output

import (
	"errors"
	"runtime"
	"syscall"
)

// SurviveClosedPipe has nothing to do here.
func SurviveClosedPipe() {}

// IsClosedPipe reports whether the reader of the output has gone.
func IsClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232)
	return runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}
