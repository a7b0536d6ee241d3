package engine

import "errors"

// ErrBusy is the error for using a reader from inside a call that it has made.
var ErrBusy = errors.New("sax: the reader is in use: a handler, resolver or UnmarshalXML method may not read from, reset or close the reader that calls it")

// A Guard knows whether a reader is inside a call to the program's own code, which must not move it.
type Guard struct {
	calls  int
	failed bool // a method that has no error result was called meanwhile
}

// Enter comes before such a call.
func (g *Guard) Enter() { g.calls++ }

// Leave comes after it, after a panic too.
func (g *Guard) Leave() { g.calls-- }

// Busy reports whether a call is under way.
func (g *Guard) Busy() bool { return g.calls > 0 }

// Fail makes Err an error until Reset.
func (g *Guard) Fail() { g.failed = true }

// Failed reports whether Fail has been called.
func (g *Guard) Failed() bool { return g.failed }

// Reset readies g for another document.
func (g *Guard) Reset() { g.failed = false }

// Err returns ErrBusy if the reader may not be moved.
func (g *Guard) Err() error {
	if g.calls > 0 || g.failed {
		return ErrBusy
	}
	return nil
}
