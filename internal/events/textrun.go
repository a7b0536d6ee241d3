package events

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A TextRun is the text since the last event that was passed on. It is a handler.Locator that answers
// for the joined text while that is being delivered, and otherwise asks its source.
type TextRun struct {
	Source handler.Locator // nil if positions are not known or not wanted

	text       []byte
	start, end lexer.Position
	depth      int
	delivering bool
}

// Restart forgets the text, and takes source for its own.
func (r *TextRun) Restart(source handler.Locator) { *r = TextRun{Source: source, text: r.text[:0]} }

// Add appends the text of the event being handled.
func (r *TextRun) Add(text []byte) {
	start, end := r.Span()
	r.end = end
	if len(r.text) == 0 {
		r.start, r.depth = start, r.Depth()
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
	r.text, r.delivering = r.text[:0], false
	return err
}

// Span implements handler.Locator.
func (r *TextRun) Span() (start, end lexer.Position) {
	if r.delivering || r.Source == nil {
		return r.start, r.end
	}
	return r.Source.Span()
}

// Depth implements handler.Locator.
func (r *TextRun) Depth() int {
	if r.delivering || r.Source == nil {
		return r.depth
	}
	return r.Source.Depth()
}

// InheritedCount passes on that of an excerpt.
func (r *TextRun) InheritedCount() int { return InheritedCount(r.Source) }
