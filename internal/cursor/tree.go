package cursor

import (
	"github.com/saxifrage-xml/saxifrage/handler"
)

// A Build says how to make a tree of the next document in a source, or of its next element.
type Build struct {
	Handler           handler.Content
	Kinds, KindsInDTD handler.Kind // that the source listens to meanwhile

	// BeforeTop is called before each outermost element. So many of that element's declarations, from
	// the first on, are inherited from the elements around it.
	BeforeTop func(inherited int)
	// IsComplete reports whether the tree has its root.
	IsComplete func() bool
}

// Build sends events to the handler until the tree is complete, or to the first error. MaxRecordSize
// holds for an element inside another, and not for a whole document.
func (c *Cursor) Build(b Build) error {
	if err := c.Busy(); err != nil {
		return err
	}
	defer c.Listen(c.Listen(b.Kinds))
	for !b.IsComplete() {
		e, err := c.Next()
		switch {
		case err != nil:
			return err
		case e.Kind == handler.KindStartElement:
			err = c.buildElement(&b, &e.Element)
		default:
			err = c.guarded(func() error { return e.Send(b.Handler) })
		}
		switch {
		case err != nil:
			return err
		case e.Kind == handler.KindStartDocument:
			c.reading = 1 // a timeout would lose what has been built
		case e.Kind == handler.KindStartDTD:
			c.Listen(b.KindsInDTD)
		case e.Kind == handler.KindEndDTD:
			c.Listen(b.Kinds)
		}
	}
	return nil
}

func (c *Cursor) buildElement(b *Build, start *handler.Element) error {
	c.inherit(nil)
	top := c.excerpt.Root(start)
	b.BeforeTop(c.excerpt.InheritedCount())
	send := func() error { return c.send(b.Handler, top, c.Depth()) }
	if c.Locator().Depth() > 1 {
		return c.readWhole(b.Kinds, send)
	}
	c.reading++
	defer func() { c.reading-- }()
	return c.guarded(send)
}
