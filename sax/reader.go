package sax

import (
	"io"
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Reader returns a document's events on request. At first it listens to what a plain handler
// would, elements and whole texts; [Reader.Listen] asks for more. It is a [handler.Source].
// It is not safe for concurrent use.
//
// What a reader calls, such as a handler, a resolver or an UnmarshalXML method, may ask it where it
// stands, but may not move it: those methods then give an error.
type Reader struct {
	engine *engine.Reader
	parserHandle
	element elementReader
}

// A parserHandle lets the ready-made handlers reach the engine.
type parserHandle = cursor.Handle

// NewReader returns a reader of the document in r.
func NewReader(r io.Reader, opts ...Option) *Reader {
	reader := newReader(opts)
	reader.Reset(r)
	return reader
}

func newReader(opts []Option) *Reader {
	r := &Reader{engine: engine.NewReader(engine.NewOptions(opts), engine.Resumable)}
	r.parserHandle = cursor.NewHandle(r, r.engine)
	return r
}

// Reset abandons the document and starts on the one in src. Options, the kinds listened to,
// buffers and names are kept. From inside a call that the reader has made, it only makes the reader
// fail, until it is reset from outside.
func (r *Reader) Reset(src io.Reader) {
	if guard := &r.engine.Guard; guard.Busy() {
		guard.Fail()
		return
	}
	r.element.release()
	if src == nil {
		r.engine.Reset(errNilReader)
	} else if r.engine.Reset(nil) {
		r.engine.Open(r.engine.Options.SystemID).AttachLive(src)
	}
}

// Listen sets the kinds of event that Next returns from now on, and returns those it returned so
// far. The starts and ends of elements always come. As for a handler, a skipped entity or a
// validity error ends the parse unless its kind is listened to. From inside a call that the reader
// has made, it changes nothing.
func (r *Reader) Listen(kinds handler.Kind) (previous handler.Kind) {
	if r.engine.Guard.Busy() {
		return r.engine.Listened()
	}
	return r.engine.Listen(kinds)
}

// Next returns the next event, which lasts until the next call. After the last it returns io.EOF,
// and after an error that same error.
//
// An error that wraps os.ErrDeadlineExceeded is the exception: the next call reads again, and goes
// on where this one was. A timeout while an element is read whole, as by [Reader.Decode], is final:
// every later call gives an error that is no timeout.
func (r *Reader) Next() (*handler.Event, error) {
	if err := r.engine.Guard.Err(); err != nil {
		return nil, err
	}
	return r.engine.NextForProgram()
}

// NextDocument follows an error under [MultipleDocuments]. It passes over the rest of the broken
// document, and has Next go on at the next XML declaration. It returns io.EOF if there is none. After
// a failed read or a cancellation, it returns that error again.
func (r *Reader) NextDocument() error {
	if err := r.engine.Guard.Err(); err != nil {
		return err
	}
	return r.engine.NextDocument()
}

// All returns the remaining events. An error comes last, with a nil event. After a break, the
// reader goes on from where it was.
func (r *Reader) All() iter.Seq2[*handler.Event, error] {
	return func(yield func(*handler.Event, error) bool) {
		for {
			event, err := r.Next()
			if err == io.EOF || !yield(event, err) || err != nil { //nolint:errorlint // a reader's error may wrap EOF
				return
			}
		}
	}
}

// Span returns where the latest event starts and ends.
func (r *Reader) Span() (start, end lexer.Position) { return r.engine.Span() }

// Depth returns the number of open elements. An element is open during its own start and end.
func (r *Reader) Depth() int { return r.engine.Depth() }

// LookupPrefix returns the namespace that prefix stands for at the latest event, for such as
// type="t:Dog". An element's declarations hold during its own start and end. The empty prefix gives
// the default namespace.
func (r *Reader) LookupPrefix(prefix string) (uri string, ok bool) {
	if !r.engine.Options.NoNamespaces {
		uri = r.engine.LookUp(prefix)
	}
	return uri, uri != ""
}

// Close closes the external entities that are open. It is needed only when a reader with a
// resolver is left before its end. It does not close the reader that the document comes from.
func (r *Reader) Close() error {
	if r.engine.Guard.Busy() {
		return engine.ErrBusy
	}
	r.engine.Close()
	return nil
}
