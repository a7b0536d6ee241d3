package events

import "github.com/saxifrage-xml/saxifrage/handler"

// A Nesting follows one element to its end. It counts the open elements in it, itself included,
// and is 0 outside it.
type Nesting int

// Enter notes that the element has just started.
func (n *Nesting) Enter() { *n = 1 }

// Inside reports whether the element has started and not ended.
func (n Nesting) Inside() bool { return n > 0 }

// Follow takes the next event, and reports whether it is content of the element. Its end is not.
func (n *Nesting) Follow(kind handler.Kind) (isContent bool) {
	switch {
	case *n == 0:
	case kind == handler.KindStartElement:
		*n++
	case kind == handler.KindEndElement:
		*n--
	}
	return *n > 0
}
