package cursor

import (
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

// This file gives an element as it is written: its own bytes, and the text between its tags.

var (
	errNoRaw   = errors.New("records: only a sax.Reader can give a record's own bytes")
	errPartial = errors.New("records: the reader was resumed inside this record, so its bytes are not all there")
)

// Raw reads the element whose start was the latest event, and returns its bytes in the file's encoding.
func (c *Cursor) Raw() ([]byte, error) {
	var from int64
	switch {
	case c.underHeld().direct == nil:
		return nil, errNoRaw
	case c.IsHolding() && !c.held.hasRaw, !c.IsHolding() && c.Parser.IsResuming():
		return nil, errPartial
	case !c.IsHolding():
		from = c.Parser.KeepElement()
	}
	depth := c.Depth()
	if err := c.readWhole(handler.Kind(0), func() error { return c.Finish(depth) }); err != nil {
		return nil, err
	}
	if c.IsHolding() {
		return c.held.raw(), nil
	}
	return c.Parser.KeptElement(from), nil
}

// A contentCheck compares the events that the parser has given with those that have come through a
// source which wraps it. If they differ, the parser's text is not the element's content.
type contentCheck struct {
	given, received engine.Digest
	on              bool
	keepers         int // how many open elements have their text kept
}

// HasContent reports whether KeepContent may be called for the element whose start was the latest
// event, and whether KeptContent is then sure to succeed.
func (c *Cursor) HasContent() (may, surely bool) {
	if c.Latest().Kind != handler.KindStartElement {
		return false, false // a method has taken a part of the content
	}
	if c.IsHolding() {
		return c.held.hasContent, c.held.hasContent
	}
	may = c.parserInStep() && c.Parser.SourceIsContent()
	return may, may && c.direct != nil
}

// KeepContent starts keeping the text of the element whose start was the latest event. It returns a
// number for KeptContent. DropContent must follow.
func (c *Cursor) KeepContent() (from int64) {
	if c.IsHolding() {
		return c.held.place(c.held.latest).contentFrom
	}
	c.content.keepers++
	outermost := c.content.keepers == 1
	if outermost && c.direct == nil {
		c.content.given.Reset()
		c.content.received.Reset()
		c.content.on, c.Parser.Digest = true, &c.content.given
	}
	return c.Parser.KeepContent(outermost)
}

// KeptContent returns what stands between the tags of the element whose end was the latest event.
func (c *Cursor) KeptContent(from int64) (content []byte, ok bool) {
	switch {
	case c.IsHolding():
		return c.held.contentFrom(from), true
	case c.content.on && !c.content.given.Equal(&c.content.received):
		return nil, false
	}
	return c.Parser.KeptContent(from), true
}

// DropContent follows each element whose text was kept.
func (c *Cursor) DropContent() {
	if c.IsHolding() {
		return
	}
	c.content.keepers--
	if c.content.keepers == 0 {
		c.content.on, c.Parser.Digest = false, nil
		c.Parser.DropContent()
	}
}
