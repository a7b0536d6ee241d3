package cursor

import (
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// This file serves handlers that call an UnmarshalXML method, which asks for its events.

// ErrPull, from the StartElement of a [Puller], has the cursor call Pull.
var ErrPull = errors.New("the handler reads this element itself")

// A Puller is a handler that reads some elements from the cursor itself.
type Puller interface {
	// Pull reads through the end of the element that has just started. EndElement follows as usual.
	Pull() error
}

// FeedRest is Feed for use inside Pull. It sends h the rest of the innermost open element, with start
// for its start tag, and stops at the first error.
func (c *Cursor) FeedRest(h handler.Content, start *handler.Element, kinds handler.Kind) error {
	depth := c.Depth()
	if c.Latest().Kind == handler.KindEndElement {
		depth--
	}
	c.Listen(kinds)
	return c.send(h, start, depth)
}

// Record returns a handler for one element of the document d, whose events are pushed. After the
// element's end, Replay lets c read it. The locator may be nil.
func (c *Cursor) Record(at handler.Locator, d *handler.Document) handler.Content {
	if at == nil {
		at = events.Nowhere{}
	}
	c.Reset(nil)
	h := c.newHeld(at)
	h.replay = replay{head: *d, listened: handler.ContentKinds, depth: max(at.Depth(), 1)}
	return h
}

// Replay has c stand at the start of the element that has been recorded.
func (c *Cursor) Replay() { c.readHeld(1) }
