package cursor

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// A tagWatcher stands between the parser and a handler, and shows the cursor's OnTag the tags that the
// parser sends itself.
type tagWatcher struct {
	next   handler.Content
	cursor *Cursor
}

// errPassOverWatched takes the place of ErrPassOver, on which the parser would skip tags that OnTag must see.
var errPassOverWatched = fmt.Errorf("%w", events.ErrPassOver)

func (w *tagWatcher) StartElement(e *handler.Element) error {
	w.cursor.OnTag(w.cursor.direct.Latest())
	return leaveSkipToCursor(w.next.StartElement(e))
}

func (w *tagWatcher) EndElement(name handler.Name) error {
	w.cursor.OnTag(w.cursor.direct.Latest())
	return leaveSkipToCursor(w.next.EndElement(name))
}

func (w *tagWatcher) Characters(text []byte) error { return leaveSkipToCursor(w.next.Characters(text)) }

func leaveSkipToCursor(err error) error {
	if err == events.ErrPassOver { //nolint:errorlint // the parser compares it so too
		return errPassOverWatched
	}
	return err
}

// receiver returns the handler to which the parser may send the events for h, or nil while the cursor skips.
func (c *Cursor) receiver(h handler.Content) handler.Content {
	switch {
	case c.OnTag == nil:
		return h
	case c.skipped.Inside():
		return nil
	}
	c.watcher = tagWatcher{h, c}
	return &c.watcher
}
