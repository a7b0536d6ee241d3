package records

import (
	"cmp"
	"math"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// A part is what a column takes of an element: an attribute, by its index, or one of these. Their
// order is that of the document.
const (
	theElement = -2 // all the text inside it
	theName    = -1
	theOwnText = math.MaxInt
)

// eachPart calls take for the parts of e that p ends with.
func eachPart(p *xpath.Path, e *handler.Element, take func(part int)) {
	switch {
	case p.Attr != nil:
		p.Attr.Pick(e.Attrs, func(index int) bool {
			take(index)
			return true
		})
	case p.Function == xpath.NameFunction:
		take(theName)
	case p.Function == xpath.TextFunction:
		take(theOwnText)
	default:
		take(theElement)
	}
}

// An order is a place in document order: the number of a start tag, and a part of that element.
type order struct {
	tag  int64
	part int
}

func (a order) compare(b order) int {
	return cmp.Or(cmp.Compare(a.tag, b.tag), cmp.Compare(a.part, b.part))
}

// A match is a part of an element that a column's path has picked.
type match struct {
	order
	value []byte
}

// A matchList holds all the matches of a column, or only the first in the document. Matches come at
// their ends, so one may come after those inside it.
type matchList struct {
	count      int // of all matches, held or not
	matches    []match
	isUnsorted bool
}

func (l *matchList) add(m match, keepsAll bool) {
	l.count++
	last := len(l.matches) - 1
	isEarlier := last >= 0 && m.compare(l.matches[last].order) < 0
	if last < 0 || keepsAll {
		l.matches = append(l.matches, m)
		l.isUnsorted = l.isUnsorted || isEarlier
	} else if isEarlier {
		l.matches[0] = m
	}
}

func (l *matchList) inOrder() []match {
	if l.isUnsorted {
		slices.SortFunc(l.matches, func(a, b match) int { return a.compare(b.order) })
		l.isUnsorted = false
	}
	return l.matches
}
