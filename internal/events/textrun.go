package events

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A SpanWriter is a locator that can put a span where it is wanted. Returning two positions through
// several calls costs more than working them out.
type SpanWriter interface {
	WriteSpan(start, end *lexer.Position)
}

type plainLocator struct{ handler.Locator }

func (l plainLocator) WriteSpan(start, end *lexer.Position) { *start, *end = l.Span() }

// SpanWriterOf returns l as a SpanWriter, or nil for a nil l.
func SpanWriterOf(l handler.Locator) SpanWriter {
	if w, ok := l.(SpanWriter); ok || l == nil {
		return w
	}
	return plainLocator{l}
}

// A TextRun is the text since the last event that was passed on. It is a handler.Locator that answers
// for the joined text while that is being delivered, and otherwise asks its source.
type TextRun struct {
	source handler.Locator // nil if positions are not known or not wanted
	spans  SpanWriter

	text       []byte
	start, end lexer.Position
	depth      int
	delivering bool
}

// Restart forgets the text, and takes source for its own.
func (r *TextRun) Restart(source handler.Locator) {
	const maxKept = 64 << 10
	if cap(r.text) > maxKept {
		r.text = nil
	}
	*r = TextRun{source: source, spans: SpanWriterOf(source), text: r.text[:0]}
}

// Source returns the locator that it asks.
func (r *TextRun) Source() handler.Locator { return r.source }

// Add appends the text of the event being handled.
func (r *TextRun) Add(text []byte) {
	switch {
	case r.source == nil:
	case len(r.text) == 0:
		r.spans.WriteSpan(&r.start, &r.end)
		r.depth = r.source.Depth()
	default:
		_, r.end = r.source.Span()
	}
	r.text = append(r.text, text...)
}

// Len returns the size of the text so far.
func (r *TextRun) Len() int { return len(r.text) }

// Flush passes the text, if there is any, to deliver.
func (r *TextRun) Flush(deliver func(text []byte) error) error {
	if len(r.text) == 0 {
		return nil
	}
	r.delivering = true
	err := deliver(slices.Clip(r.text))
	r.delivering = false
	r.text = r.text[:0]
	return err
}

// WriteSpan is Span, for a caller that has a place for it.
func (r *TextRun) WriteSpan(start, end *lexer.Position) {
	if r.delivering || r.source == nil {
		*start, *end = r.start, r.end
	} else {
		r.spans.WriteSpan(start, end)
	}
}

// Span implements handler.Locator.
func (r *TextRun) Span() (start, end lexer.Position) {
	if r.delivering || r.source == nil {
		return r.start, r.end
	}
	return r.source.Span()
}

// Depth implements handler.Locator.
func (r *TextRun) Depth() int {
	if r.delivering || r.source == nil {
		return r.depth
	}
	return r.source.Depth()
}

// InheritedCount passes on that of an excerpt.
func (r *TextRun) InheritedCount() int { return InheritedCount(r.source) }

// Nowhere is the locator of a source that has given none.
type Nowhere struct{}

// Span implements handler.Locator.
func (Nowhere) Span() (start, end lexer.Position) { return start, end }

// Depth implements handler.Locator.
func (Nowhere) Depth() int { return 0 }
