package cursor

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// A tagWatcher stands between the parser and a handler. For the events that the parser sends itself, it does
// what [Cursor.Next] does for the others: it shows tags to OnTag, and drops the content that is skipped.
type tagWatcher struct {
	next   handler.Content
	cursor *Cursor
}

// watched returns the handler to which the parser must send the events for h.
func (c *Cursor) watched(h handler.Content) handler.Content {
	if c.OnTag == nil {
		return h
	}
	c.watcher = tagWatcher{h, c}
	return &c.watcher
}

func (w *tagWatcher) StartElement(e *handler.Element) error {
	c := w.cursor
	c.OnTag(c.direct.Latest())
	if c.skipped.Follow(handler.KindStartElement) {
		return nil
	}
	err := w.next.StartElement(e)
	if err == events.ErrPassOver { //nolint:errorlint // on this very error, the parser would skip tags that OnTag must see
		c.Skip(true)
		return nil
	}
	return err
}

func (w *tagWatcher) EndElement(name handler.Name) error {
	c := w.cursor
	c.OnTag(c.direct.Latest())
	if c.skipped.Follow(handler.KindEndElement) {
		return nil
	}
	return w.next.EndElement(name)
}

func (w *tagWatcher) Characters(text []byte) error {
	if w.cursor.skipped.Inside() {
		return nil
	}
	return w.next.Characters(text)
}
