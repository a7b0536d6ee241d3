// Package output is the command's standard output: its buffer, its limit, and its order when several
// documents are read at once.
package output

import (
	"fmt"
	"sync/atomic"
)

// LimitStart is how much may be printed before the limit applies.
const LimitStart = 64 << 20

// A Limit weighs one document's output against the input. A small document can ask for a namespace,
// a path or an ancestor's attribute to be printed over and over. It is safe for concurrent use.
//
// A document may print factor times its own input. Beyond that, it is weighed together with the
// documents before it, and never with later ones. So the verdict is the same with any number of jobs.
type Limit struct {
	factor  int64
	own     sizes
	earlier *sizes // is shared by all the limits of a run, and holds the documents that have ended

	// awaitTurn returns once all the earlier documents have ended. It is nil if they have.
	awaitTurn func() error
}

type sizes struct {
	input  atomic.Int64 // decompressed
	output atomic.Int64
}

// AddInput counts bytes of the document that have been read.
func (l *Limit) AddInput(size int) { l.own.input.Add(int64(size)) }

// AddSharedInput counts bytes of a file that any number of documents may refer to.
func (l *Limit) AddSharedInput(size int) { l.earlier.input.Add(int64(size)) }

// AddOutput counts bytes that have been printed, or work that costs as much.
func (l *Limit) AddOutput(size int) { l.own.output.Add(int64(size)) }

// EndDocument makes the document one of the earlier ones, and readies l for the next.
func (l *Limit) EndDocument() {
	l.earlier.input.Add(l.own.input.Swap(0))
	l.earlier.output.Add(l.own.output.Swap(0))
}

// Check returns an error if size bytes of the document's output are too many.
func (l *Limit) Check(size int64) error {
	if l.allows(size, l.own.input.Load()) {
		return nil
	}
	if l.awaitTurn != nil {
		if err := l.awaitTurn(); err != nil {
			return err
		}
	}
	size += l.earlier.output.Load()
	if size <= LimitStart || l.allows(size, l.earlier.input.Load()+l.own.input.Load()) {
		return nil
	}
	return &LimitError{"the output", fmt.Sprintf("%d times the input, once past %d bytes", l.factor, LimitStart), "max-output"}
}

func (l *Limit) allows(output, input int64) bool {
	return float64(output) <= float64(l.factor)*float64(input)
}

// CheckMore is Check for size bytes after all that have been counted.
func (l *Limit) CheckMore(size int) error { return l.Check(l.own.output.Load() + int64(size)) }

// A LimitError is for a limit of the command's own.
type LimitError struct{ What, Limit, Flag string }

func (e *LimitError) Error() string {
	return fmt.Sprintf("%s exceeds the limit of %s; raise it with --%s", e.What, e.Limit, e.Flag)
}
