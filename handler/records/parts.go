package records

import (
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

// appendTagPart adds the name or an attribute's value.
func appendTagPart(to []byte, e *handler.Element, part int) []byte {
	if part != theName {
		return append(to, e.Attrs[part].Value...)
	}
	if e.Name.Prefix != "" {
		to = append(to, e.Name.Prefix...)
		to = append(to, ':')
	}
	return append(to, e.Name.Local...)
}

func inOrderOnce(parts []int) []int {
	slices.Sort(parts)
	return slices.Compact(parts)
}
