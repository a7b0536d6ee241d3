package engine

import (
	"cmp"
	"errors"
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

var errReaderClosed = errors.New("sax: Next after Close")

// A Reader is an engine that is asked for events. Next ends with io.EOF or an error, and then keeps
// giving that, unless it is a timeout that the window survives. It is a handler.Source.
type Reader struct {
	Engine
	final   error
	broken  bool // final is about one document of a stream, and the input is still open
	purpose Purpose

	// Digest, if it is not nil, gets each event that NextForProgram returns.
	Digest *Digest
}

// A Purpose says what a reader must keep track of.
type Purpose uint8

const (
	// OnePass is for a reader that is never asked for checkpoints or for the open start tags.
	OnePass Purpose = iota
	// Resumable is for a reader that may be asked for those.
	Resumable
	// OnePart is Resumable, for a reader of one part of a divided document. A part starts where no
	// record depends on what has come before.
	OnePart
)

// NewReader returns a reader that has no document yet, and listens to tags and text.
func NewReader(options Options, purpose Purpose) *Reader {
	r := &Reader{purpose: purpose}
	r.reader, r.Options, r.Locating = r, options, true
	r.event.Locator = locator{&r.Engine}
	r.Listen(handler.ContentKinds)
	return r
}

// Begin abandons the document, and starts on the one in src.
func (r *Reader) Begin(src io.Reader) {
	if r.Reset(nil) {
		r.Open(r.Options.SystemID).Attach(src)
	}
}

// HasGaps reports whether the parse may have left out content that the records to come depend on.
func (r *Reader) HasGaps() bool { return r.purpose != OnePart }

// NextForProgram is Next for a call that the program makes itself, and not through a cursor.
func (r *Reader) NextForProgram() (*handler.Event, error) {
	if r.InRecord() && r.Latest().Kind == handler.KindEndElement && r.Depth() == r.Record.Depth {
		r.Record.Depth = 0
	}
	e, err := r.Next()
	if r.Digest != nil && e != nil {
		r.Digest.Add(e)
	}
	return e, err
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
	r.Guard.Reset()
	r.broken = false
	r.final = cmp.Or(err, r.Options.Err)
	return r.final == nil
}

func (r *Reader) finish() error {
	if r.final == nil && !r.over {
		return r.timeout() // nothing else leaves a reader waiting for input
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

func (r *Reader) timeout() error {
	r.event.Kind = 0 // the lexer may have gone past the latest event
	err := r.lex.ReadError(r.lex.In.TakeTimeout())
	r.stack.Describe(err)
	return err
}

// EndAfterTimeout follows a timeout that reading cannot go on after. Next gives err from now on.
func (r *Reader) EndAfterTimeout(err error) {
	r.final = err
	r.Engine.Close()
}

// Interrupted returns the error for every call after such a timeout. It is no timeout itself, so
// that a program which tries again after one does not take it for the end of its input.
func Interrupted(timeout error) error {
	err := &lexer.Error{Class: lexer.Resource, Code: lexer.ReadFailed}
	if first, ok := errors.AsType[*lexer.Error](timeout); ok {
		err.Position, err.Elements = first.Position, first.Elements
	}
	err.Message = "reading cannot go on: the input stalled inside an element that was being read whole, and a part of that is gone"
	return err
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
