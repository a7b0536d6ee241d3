package records

import "github.com/saxifrage-xml/saxifrage/handler"

// A cell holds one column's values for one record. Matched elements that are inside each other
// share their text.
type cell struct {
	Column
	hasAlternatives bool
	noted           []int // what the alternatives have matched at the latest start tag
	firstAt         order // of the first match; the record's start tag is number 1

	matches int
	text    []byte
	values  []bounds // that are finished

	open    int            // matched elements
	pending []pendingValue // the outermost of those, and all that has matched inside it
}

// bounds are indexes in a cell's text.
type bounds struct{ from, to int }

// A pendingValue is all of an element's text, which has bounds. Or else it is a part of a start tag or
// an element's own text, which is kept apart, since it must not get into the text around it.
type pendingValue struct {
	bounds
	isApart bool
	value   []byte
}

func (c *cell) clear() {
	c.matches, c.text, c.values = 0, c.text[:0], c.values[:0]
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
		c.pending = append(c.pending, pendingValue{isApart: true, value: append([]byte(nil), value...)})
	default:
		c.addValue(value)
	}
}

// openElement starts a value that the text from now on belongs to, and returns its number.
func (c *cell) openElement(isOwnText bool) (number int) {
	c.pending = append(c.pending, pendingValue{bounds: bounds{from: len(c.text)}, isApart: isOwnText})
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
		if p := &c.pending[i]; p.isApart {
			c.addValue(p.value)
		} else {
			c.values = append(c.values, p.bounds)
		}
	}
	c.pending = c.pending[:0]
}

func (c *cell) addValue(value []byte) {
	c.text = append(c.text, value...)
	c.values = append(c.values, bounds{len(c.text) - len(value), len(c.text)})
}
