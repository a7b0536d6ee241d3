package records

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// A collector copies what the paths of columns match, as events come. A row has one for the record, and
// the kept content has one for the ancestors.
//
// A name or an attribute is complete at its start tag. A matched element is a CAPTURE until its end. Captures
// inside each other share their text, so each byte is copied once.
type collector struct {
	store func(list int, m match) // gets each match once it is complete

	tags      int64 // how many have started
	depth     int
	captures  []capture
	gathering int // how many captures want their text

	text, tagParts []byte // the values of elements, and those of names and attributes, point into these
}

type capture struct {
	match
	list, depth int
	from        int  // where its text starts
	isWanted    bool // its value is kept, and not only counted
}

func (c *collector) enter() {
	c.tags++
	c.depth++
}

// take starts a match of a part of e, which is the latest start tag. The list's number is the caller's own.
func (c *collector) take(list int, e *handler.Element, part int, isWanted bool) {
	m := match{order: order{c.tags, part}}
	if part == theElement || part == theOwnText {
		c.captures = append(c.captures, capture{m, list, c.depth, len(c.text), isWanted})
		if isWanted {
			c.gathering++
		}
		return
	}
	if isWanted {
		m.value = c.copyOfTagPart(e, part)
	}
	c.store(list, m)
}

// copyOfTagPart returns the name of e, or the value of an attribute.
func (c *collector) copyOfTagPart(e *handler.Element, part int) []byte {
	from := len(c.tagParts)
	if part != theName {
		c.tagParts = append(c.tagParts, e.Attrs[part].Value...)
	} else {
		c.tagParts = append(c.tagParts, e.Name.String()...)
	}
	return slices.Clip(c.tagParts[from:])
}

func (c *collector) addText(text []byte) {
	if c.gathering == 0 {
		return
	}
	c.text = chars.Append(c.text, text)
	for i := len(c.captures) - 1; i >= 0 && c.captures[i].depth == c.depth; i-- {
		if own := &c.captures[i]; own.isWanted && own.part == theOwnText {
			own.value = append(own.value, text...)
		}
	}
}

// leave completes the captures of the element that has ended.
func (c *collector) leave() {
	for last := len(c.captures) - 1; last >= 0 && c.captures[last].depth == c.depth; last-- {
		ended := &c.captures[last]
		if ended.isWanted {
			c.gathering--
			if ended.part == theElement {
				ended.value = c.text[ended.from:]
			}
		}
		c.store(ended.list, ended.match)
		c.captures = c.captures[:last]
	}
	c.depth--
}
