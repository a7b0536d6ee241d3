package cursor

import (
	"cmp"
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// The methods in this file read the element whose start was the latest event. They read through its
// end and no further, hold it to MaxRecordSize, and leave the source listening to what it did before.

// Feed sends h the element, in events of the given kinds. The error is the source's, or else h's.
func (c *Cursor) Feed(h handler.Content, kinds handler.Kind) error {
	depth := c.Depth()
	return c.readWhole(kinds, func() error { return c.finishAfter(c.send(h, &c.Latest().Element, depth), depth) })
}

// Send is Feed for a handler that is to get a document of its own, whose root declares the namespaces
// of scope; or, if that is nil, those that the parser has in scope. Of the kinds that h listens to, it
// does not get those of without. The source listens to more as well. For handler.Stop, the error is nil.
func (c *Cursor) Send(h handler.Content, scope *events.Scope, without, more handler.Kind) error {
	x, depth := &c.excerpt, c.Depth()
	kinds := x.KindsOf(h) &^ without
	c.inherit(scope)
	// No excerpt has the DTD that would give an entity's bounds a meaning.
	err := c.readWhole((kinds|more)&^events.EntityBounds, func() error {
		root, err := x.Begin(h, kinds, &c.Latest().Element, c.Document(), c.Locator())
		if err == nil {
			err = c.send(h, root, depth)
		}
		return c.finishAfter(err, depth)
	})
	if err == nil {
		err = c.guarded(x.End)
	}
	if errors.Is(err, handler.Stop) && c.Err == nil {
		return nil
	}
	return err
}

func (c *Cursor) inherit(scope *events.Scope) {
	switch x := &c.excerpt; {
	case c.Document().NoNamespaces:
		x.Inherited, x.Enclosed = x.Inherited[:0], false
	case scope != nil:
		x.Inherit(scope)
	case c.parserInStep():
		c.Parser.Inherit(x)
	default:
		x.Inherited, x.Enclosed = x.Inherited[:0], false
	}
}

// finishAfter reads the rest of the element at depth, if a handler has left it with err.
func (c *Cursor) finishAfter(err error, depth int) error {
	if err == nil {
		return nil
	}
	return cmp.Or(c.Finish(depth), err)
}

// readWhole calls read, with the source listening to kinds and the limit in force.
func (c *Cursor) readWhole(kinds handler.Kind, read func() error) error {
	listened := c.Listen(kinds)
	c.reading++
	defer func() {
		c.reading--
		c.Listen(listened)
	}()
	c.beginLimit()
	err := c.guarded(read)
	return cmp.Or(c.endLimit(), err)
}

// send sends h the rest of the element at depth, with start for its start tag. It stops at the first error.
func (c *Cursor) send(h handler.Content, start *handler.Element, depth int) error {
	// The parser is fastest when it calls h itself. Setting that up is not worth it for an empty element.
	sendsItself := c.direct != nil && !start.SelfClosing
	if sendsItself {
		defer c.direct.SendTo(nil, 0)
	}
	kind, err := handler.KindStartElement, h.StartElement(start)
	for isSending := false; ; {
		if err == ErrPull { //nolint:errorlint // it is never wrapped
			kind, err = handler.KindEndElement, c.pull(h)
			isSending = false
		}
		if err != nil {
			err = events.Obey(err, kind, c.Skip)
		}
		if err != nil || kind == handler.KindEndElement && c.Depth() == depth {
			return err
		}
		if sendsItself && !isSending {
			c.direct.SendTo(c.watched(h), depth)
			isSending = true
		}
		var e *handler.Event
		if e, err = c.Next(); e == nil {
			return err
		}
		if kind = e.Kind; err == nil {
			err = e.Send(h)
		}
	}
}

// pull lets h read the element that has just started, and then sends it the element's end.
func (c *Cursor) pull(h handler.Content) error {
	if c.direct != nil {
		c.direct.SendTo(nil, 0)
	}
	if err := h.(Puller).Pull(); err != nil {
		return err
	}
	return h.EndElement(c.Latest().Name)
}

// A sizeLimit holds an element to MaxRecordSize where the parser cannot, by the sizes of its events.
type sizeLimit struct {
	max, size int64 // max is 0 while the cursor does not count
	start     lexer.Position
}

func (c *Cursor) beginLimit() {
	switch {
	case c.parserInStep():
		c.Parser.BeginRecordLimit()
	case !c.IsHolding(): // a held element has been counted already
		if size := config.ElementOptionsOf(c.Document()).MaxRecordSize; size > 0 {
			c.limit = sizeLimit{max: size, start: c.Start()}
			c.Err = cmp.Or(c.Err, c.limit.add(c.Latest()))
		}
	}
}

// endLimit returns an error if the element was too large.
func (c *Cursor) endLimit() error {
	c.limit.max = 0
	if c.Parser == nil || c.Parser.EndRecordLimit() {
		return nil
	}
	for c.Err == nil {
		_, _ = c.Next() // the events that are queued come before the error
	}
	return c.Err
}

func (l *sizeLimit) add(e *handler.Event) error {
	switch e.Kind {
	case handler.KindStartElement:
		l.size += int64(len("</>") + len(e.Name.Local))
		for i := range e.Attrs {
			l.size += int64(len(` =""`) + len(e.Attrs[i].Name.Local) + len(e.Attrs[i].Value))
		}
	case handler.KindCharacters, handler.KindIgnorableWhitespace, handler.KindComment, handler.KindInstruction:
		l.size += int64(len(e.Text))
	}
	if l.size > l.max {
		return engine.RecordTooLarge(l.start, l.max)
	}
	return nil
}
