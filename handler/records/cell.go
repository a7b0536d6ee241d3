package records

import (
	"encoding/binary"
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events/paths"
)

// A cell holds one column's values for one record. Matched elements that are inside each other
// share their text.
type cell struct {
	Column
	inRecord        []paths.Path // the alternatives that lead to the record or into it
	hasAlternatives bool
	noted           []int // what they have matched at the latest start tag

	matches int
	text    []byte
	values  int    // how many are finished
	first   bounds // of the first
	others  []byte // as varints, each one's distance from the start of the one before, and its size
	last    int    // the start of the latest

	open    int            // matched elements
	pending []pendingValue // the outermost of those, and all that has matched inside it
}

// bounds are indexes in a cell's text.
type bounds struct{ from, to int }

// A pendingValue is an element's text, or else a part of a start tag, which must not get into that.
type pendingValue struct {
	bounds
	inTag bool
	value []byte
}

func (c *cell) clear() {
	c.matches, c.values = 0, 0
	c.text, c.others = c.text[:0], c.others[:0]
	c.open, c.pending = 0, c.pending[:0]
}

// countMatch reports whether the match's value is wanted.
func (c *cell) countMatch() (wanted bool) {
	c.matches++
	return c.All || c.matches == 1
}

func (c *cell) takeTagPart(e *handler.Element, part int) {
	if part != theName {
		c.takeValue(e.Attrs[part].Value)
		return
	}
	var name [64]byte
	c.takeValue(appendTagPart(name[:0], e, part))
}

func (c *cell) takeValue(value []byte) {
	switch {
	case !c.countMatch():
	case c.open > 0:
		c.pending = append(c.pending, pendingValue{inTag: true, value: append([]byte(nil), value...)})
	default:
		c.addValue(value)
	}
}

// openElement starts a value that the text from now on belongs to, and returns its number.
func (c *cell) openElement() (number int) {
	c.pending = append(c.pending, pendingValue{bounds: bounds{from: len(c.text)}})
	c.open++
	return len(c.pending) - 1
}

func (c *cell) closeElement(number int) {
	c.pending[number].to = len(c.text)
	c.open--
	if c.open > 0 {
		return
	}
	for i := range c.pending {
		if p := &c.pending[i]; p.inTag {
			c.addValue(p.value)
		} else {
			c.finish(p.bounds)
		}
	}
	c.pending = c.pending[:0]
}

func (c *cell) addValue(value []byte) {
	c.text = append(c.text, value...)
	c.finish(bounds{len(c.text) - len(value), len(c.text)})
}

func (c *cell) finish(b bounds) {
	if c.values == 0 {
		c.first = b
	} else {
		c.addOther(b)
	}
	c.values++
	c.last = b.from
}

func (c *cell) addOther(b bounds) {
	c.others = binary.AppendVarint(c.others, int64(b.from-c.last))
	c.others = binary.AppendUvarint(c.others, uint64(b.to-b.from))
}

func (c *cell) all() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		if c.values == 0 {
			return
		}
		b, rest := c.first, c.others
		for {
			if !yield(c.text[b.from:b.to:b.to]) || len(rest) == 0 {
				return
			}
			distance, n := binary.Varint(rest)
			size, m := binary.Uvarint(rest[n:])
			rest = rest[n+m:]
			b.from += int(distance)
			b.to = b.from + int(size)
		}
	}
}
