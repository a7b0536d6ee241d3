package records

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// ancestors is what the open elements tell a record. Scope has the declarations of all of them. Elements
// has the start tags of those that may hold a record, which are the outermost, if the loop can ask for them.
type ancestors struct {
	scope        events.Scope
	noNamespaces bool // so scope follows the attributes that look like declarations

	keepsTags bool
	elements  []*handler.Element
	tags      []*tagCopy // the memory of elements, and spare ones after those
}

// A tagCopy holds one start tag after another, in the same memory.
type tagCopy struct {
	element        handler.Element
	store          events.TagStore
	copies         int64 // how many tags it has held
	preservesSpace bool
}

func (t *tagCopy) of(e *handler.Element) *handler.Element {
	t.copies++
	t.store.Reset()
	t.store.Copy(&t.element, e)
	return &t.element
}

func (a *ancestors) reset() {
	a.scope.Reset()
	a.elements = a.elements[:0]
}

func (a *ancestors) enter(e *handler.Element, mayHoldRecords bool) {
	a.scope.Enter(e)
	if a.noNamespaces {
		a.scope.DeclareAttrs(e)
	}
	if !a.keepsTags || !mayHoldRecords {
		return
	}
	if len(a.elements) == len(a.tags) {
		a.tags = append(a.tags, new(tagCopy))
	}
	tag := a.tags[len(a.elements)]
	tag.preservesSpace = preservesSpace(e, a.preserveSpace())
	a.elements = append(a.elements, tag.of(e))
}

func (a *ancestors) leave() {
	a.scope.Leave()
	a.elements = a.elements[:min(len(a.elements), a.scope.Depth())]
}

// preserveSpace reports whether xml:space="preserve" holds inside the last of the elements.
func (a *ancestors) preserveSpace() bool {
	return len(a.elements) > 0 && a.tags[len(a.elements)-1].preservesSpace
}

// preservesSpace applies e's xml:space, if it has one, to what holds around it.
func preservesSpace(e *handler.Element, around bool) bool {
	for i := range e.Attrs {
		if a := &e.Attrs[i]; a.Name.Is(symbols.XMLSpace, "space") || a.Name.Local == "xml:space" {
			return string(a.Value) == "preserve" || around && string(a.Value) != "default"
		}
	}
	return around
}
