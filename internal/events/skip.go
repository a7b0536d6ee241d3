package events

import (
	"errors"
	"fmt"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// ErrPassOver is handler.SkipElement for this module's own handlers. Their users have not chosen to
// skip anything, so an entity that was not read is still reported.
var ErrPassOver = fmt.Errorf("%w", handler.SkipElement)

// Obey acts on what a handler has returned for an event of the given kind: a request to skip becomes
// a call of skip. It returns every other error.
func Obey(err error, kind handler.Kind, skip func(reportsUnread bool)) error {
	switch {
	case err == nil || !errors.Is(err, handler.SkipElement) || errors.Is(err, handler.Stop):
		return err
	case kind != handler.KindStartElement:
		return fmt.Errorf("sax: only StartElement may return SkipElement, not the method for %v: %w", kind, err)
	}
	skip(errors.Is(err, ErrPassOver))
	return nil
}

// A Nesting follows one element to its end. It counts the open elements in that element, itself
// included, and is 0 outside it.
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
