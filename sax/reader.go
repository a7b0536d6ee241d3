package sax

import (
	"cmp"
	"errors"
	"io"
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/events"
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
	engine engine.Engine
	err    error // io.EOF after the last event
}

// NewReader returns a reader of the document in r.
func NewReader(r io.Reader, opts ...Option) *Reader {
	reader := new(Reader)
	engine.Set(&reader.engine.Options, opts)
	reader.engine.Locating, reader.engine.AtEnd = true, reader.finish
	reader.engine.Listen(handler.ContentKinds)
	reader.Reset(r)
	return reader
}

// Reset abandons the document and starts on the one in src. Options, the kinds listened to,
// buffers and names are kept.
func (r *Reader) Reset(src io.Reader) {
	e := &r.engine
	e.Close()
	r.err = e.Options.Err
	if src == nil {
		r.err = errNilReader
	}
	if r.err == nil {
		e.Open(e.Options.SystemID).Attach(src)
	}
}

// Listen sets the kinds of event that Next returns from now on, and returns those it returned so
// far. The starts and ends of elements always come. As for a handler, a skipped entity or a
// validity error ends the parse unless its kind is listened to.
func (r *Reader) Listen(kinds handler.Kind) (previous handler.Kind) {
	return r.engine.Listen(kinds | events.TagKinds)
}

// Next returns the next event, which lasts until the next call. After the last it returns io.EOF,
// and after an error that same error.
func (r *Reader) Next() (*handler.Event, error) { return r.engine.Next() }

func (r *Reader) finish() error {
	if r.err == nil {
		r.err = cmp.Or(r.engine.Err(), io.EOF)
		r.engine.Close()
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
	if r.engine.Latest().Kind != handler.KindStartElement {
		return errSkipMisplaced
	}
	r.engine.Skip()
	return nil
}

// Span returns where the latest event starts and ends.
func (r *Reader) Span() (start, end lexer.Position) { return r.engine.Span() }

// Depth returns the number of open elements. An element is open during its own start and end.
func (r *Reader) Depth() int { return r.engine.Depth() }

// Close closes the external entities that are open. It is needed only when a reader with a
// resolver is left before its end. It does not close the reader that the document comes from.
func (r *Reader) Close() error {
	r.engine.Close()
	r.err = cmp.Or(r.err, errReaderClosed)
	return nil
}
