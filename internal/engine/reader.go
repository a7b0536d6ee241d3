package engine

import (
	"cmp"
	"errors"
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

var errReaderClosed = errors.New("sax: Next after Close")

// A Reader is an engine that is asked for events. Next ends with io.EOF or an error, and then keeps
// giving that, unless it is a timeout that the window survives. It is a handler.Source.
type Reader struct {
	Engine
	final   error
	timeout error // the latest error, if reading can go on after it
	broken  bool  // final is about one document of a stream, and the input is still open
}

// Init readies a new reader, which has no document yet. It must not be copied afterwards.
func (r *Reader) Init() {
	r.Locating, r.AtEnd = true, r.finish
	r.Listen(handler.ContentKinds)
}

// Listen is the engine's, but the starts and ends of elements always come.
func (r *Reader) Listen(kinds handler.Kind) (previous handler.Kind) {
	return r.Engine.Listen(kinds | events.TagKinds)
}

// Reset abandons the document. Next gives err from now on, if that is not nil, or else the options'
// own error; the result says whether a document may be opened.
func (r *Reader) Reset(err error) (ready bool) {
	r.Engine.Close()
	r.ForgetRemains()
	r.guard.Reset()
	r.timeout, r.broken = nil, false
	r.final = cmp.Or(err, r.Options.Err)
	return r.final == nil
}

func (r *Reader) finish() error {
	if r.final == nil && !r.over {
		return r.timedOut() // nothing else leaves a reader waiting for input
	}
	if r.final == nil {
		r.final = cmp.Or(r.Err(), io.EOF)
		if r.canAbandonDocument() {
			r.abandonDocument()
			r.broken = true
			return r.final
		}
		r.KeepRemains(true)
		r.Engine.Close()
	}
	return r.final
}

func (r *Reader) timedOut() error {
	r.event.Kind = 0 // the lexer may have gone past the latest event
	err := r.lex.ReadError(r.lex.In.TakeTimeout())
	r.stack.Describe(err)
	r.timeout = err
	return err
}

// EndAfterTimeout follows an error of Next. If that is a timeout, it becomes final.
func (r *Reader) EndAfterTimeout() {
	if r.final == nil {
		r.final = r.timeout
		r.Engine.Close()
	}
}

// Failed reports whether Next has given an error other than io.EOF.
func (r *Reader) Failed() bool { return r.final != nil && r.final != io.EOF } //nolint:errorlint // a reader's error may wrap EOF

// Close abandons the document.
func (r *Reader) Close() {
	r.broken = false
	r.KeepRemains(false)
	r.Engine.Close()
	r.final = cmp.Or(r.final, errReaderClosed)
}
