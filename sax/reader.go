package sax

import (
	"cmp"
	"errors"
	"io"
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

var (
	errReaderClosed  = errors.New("sax: Next after Close")
	errSkipMisplaced = errors.New("sax: Skip must follow the start of an element")
)

// A Reader returns a document's events on request. At first it listens to what a plain handler
// would, elements and whole texts; [Reader.Listen] asks for more. It is a [handler.Source].
// It is not safe for concurrent use.
type Reader struct {
	engine engine
	err    error // io.EOF after the last event
}

// NewReader returns a reader of the document in r.
func NewReader(r io.Reader, opts ...Option) *Reader {
	reader := new(Reader)
	reader.engine.options.set(opts)
	reader.engine.locating, reader.engine.atEnd = true, reader.finish
	reader.engine.listen(handler.ContentKinds)
	reader.Reset(r)
	return reader
}

// Reset abandons the document and starts on the one in src. Options, the kinds listened to,
// buffers and names are kept.
func (r *Reader) Reset(src io.Reader) {
	e := &r.engine
	e.close()
	r.err = e.options.err
	if src == nil {
		r.err = errNilReader
	}
	if r.err == nil {
		e.open(e.options.systemID).Attach(src)
	}
}

// Listen sets the kinds of event that Next returns from now on, and returns those it returned so
// far. The starts and ends of elements always come. As for a handler, a skipped entity or a
// validity error ends the parse unless its kind is listened to.
func (r *Reader) Listen(kinds handler.Kind) (previous handler.Kind) {
	previous = r.engine.listened
	r.engine.listen(kinds)
	return previous
}

// Next returns the next event, which lasts until the next call. After the last it returns io.EOF,
// and after an error that same error.
func (r *Reader) Next() (*handler.Event, error) { return r.engine.next(nil) }

func (r *Reader) finish() error {
	if r.err == nil {
		r.err = cmp.Or(r.engine.failure(), io.EOF)
		r.engine.close()
	}
	return r.err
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

// Skip silences the content of the element whose start Next has just returned, as
// handler.SkipElement does.
func (r *Reader) Skip() error {
	e := &r.engine
	latest := &e.event
	if e.queue.current != nil {
		latest = &e.queue.current.Event
	}
	if latest.Kind != handler.KindStartElement {
		return errSkipMisplaced
	}
	e.skip()
	return nil
}

// Span returns where the latest event starts and ends.
func (r *Reader) Span() (start, end lexer.Position) { return (*locator)(&r.engine).Span() }

// Depth returns the number of open elements. An element is open during its own start and end.
func (r *Reader) Depth() int { return (*locator)(&r.engine).Depth() }

// Close closes the external entities that are open. It is needed only when a reader with a
// resolver is left before its end. It does not close the reader that the document comes from.
func (r *Reader) Close() error {
	r.engine.close()
	r.err = cmp.Or(r.err, errReaderClosed)
	return nil
}
