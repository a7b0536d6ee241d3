package filter

import (
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// maxJoined bounds the text that is joined across what a filter drops. The white space between
// millions of dropped records would otherwise be one text.
const maxJoined = 1 << 20

// A branch keeps, for one handler, the promises that a parser would.
type branch struct {
	to          handler.Content
	kinds       handler.Kind
	text        events.TextRun
	previous    handler.Kind
	streaming   bool
	skipped     events.Nesting
	passingOver bool // that skip does not hide an entity that was not read
	stopped     bool
}

func (b *branch) send(e *handler.Event) error {
	if e.Kind == handler.KindStartDocument {
		b.streaming = e.Document.StreamText
	}
	acrossDrop := b.previous&events.TextKinds != 0 // no parser sends two texts in a row
	b.previous = e.Kind
	switch listens := b.kinds&e.Kind != 0; {
	case e.Kind&events.ReportKinds != 0 && listens:
		return e.Send(b.to)
	case b.skipped.Follow(e.Kind) && (e.Kind != handler.KindSkippedEntity || !b.passingOver):
		return nil
	case e.Kind == handler.KindLocator && listens:
		b.text.Restart(e.Locator)
		return (&handler.Event{Kind: e.Kind, Locator: &b.text}).Send(b.to)
	case e.Kind == handler.KindCharacters, e.Kind&events.TextKinds != 0 && !listens:
		if acrossDrop && b.text.Len() >= maxJoined {
			if err := b.flush(); err != nil {
				return err
			}
		}
		b.text.Add(e.Text)
		if b.streaming {
			return b.flush()
		}
		return nil
	case e.Kind == handler.KindEndDocument && !listens:
		return b.flush()
	case !listens && e.Kind != handler.KindSkippedEntity:
		return nil
	}
	if err := b.flush(); err != nil {
		return err
	}
	err := e.Send(b.to)
	if e.Kind == handler.KindStartElement && errors.Is(err, handler.SkipElement) {
		b.skipped.Enter()
		b.passingOver = errors.Is(err, events.ErrPassOver)
		return nil
	}
	return err
}

func (b *branch) flush() error { return b.text.Flush(b.to.Characters) }
