// Package output is the command's standard output: its buffer, its limit, and its order when several
// documents are read at once.
package output

import (
	"fmt"
	"sync/atomic"
)

// LimitStart is how much may be printed before the limit applies.
const LimitStart = 64 << 20

// A Limit weighs the output against the input. A small document can ask for a namespace, a path or
// an ancestor's attribute to be printed over and over. It is safe for concurrent use.
type Limit struct {
	factor int64
	input  atomic.Int64 // decompressed, with the external entities
	output atomic.Int64
}

// AddInput counts bytes that have been read.
func (l *Limit) AddInput(size int) { l.input.Add(int64(size)) }

// AddOutput counts bytes that have been printed, or work that costs as much.
func (l *Limit) AddOutput(size int) { l.output.Add(int64(size)) }

// Check returns an error if size bytes of output are too many.
func (l *Limit) Check(size int64) error {
	if size <= LimitStart || float64(size) <= float64(l.factor)*float64(l.input.Load()) {
		return nil
	}
	return &LimitError{"the output", fmt.Sprintf("%d times the input, once past %d bytes", l.factor, LimitStart), "max-output"}
}

// CheckMore is Check for size bytes after all that have been counted.
func (l *Limit) CheckMore(size int) error { return l.Check(l.output.Load() + int64(size)) }

// A LimitError is for a limit of the command's own.
type LimitError struct{ What, Limit, Flag string }

func (e *LimitError) Error() string {
	return fmt.Sprintf("%s exceeds the limit of %s; raise it with --%s", e.What, e.Limit, e.Flag)
}
