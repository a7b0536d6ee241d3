package xpath

import (
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A Tree is what a [Search] needs to know of nodes of type N.
type Tree[N comparable] interface {
	// Parent returns the element or document that holds n.
	Parent(n N) (parent N, ok bool)
	// Child returns the child of n at a place, and the place of the next. The first place is 0.
	// Children that are neither elements nor texts do no harm.
	Child(n N, place int) (child N, next int, ok bool)
	// Name returns nil unless n is an element.
	Name(n N) *handler.Name
	// Attrs returns those of an element. They last until the next call.
	Attrs(n N) []handler.Attr
	// EndsText reports whether n is an element, a comment or an instruction, which stand between two texts.
	EndsText(n N) bool
	// AppendText adds the first bytes of a text, at most limit of them.
	AppendText(to []byte, n N, limit int) []byte
}

// A view numbers the elements of a tree that a search has come to. So a search costs nothing for the
// rest of the tree, and can mark an element with no map.
type view[N comparable] struct {
	tree  Tree[N]
	nodes []viewNode[N] // by id
	top   id            // the one with no parent in the view

	lastMark int
	work     int // how many times an element was looked at; tests hold it to the tree's size
}

// An id is an index in a view's nodes.
type id int32

const none id = 0

type viewNode[N comparable] struct {
	node N
	name *handler.Name // nil for a document

	parent, firstChild, nextSibling id
	// Until it is expanded, its only child is the one from which it was reached, if any.
	expanded bool
	// imaginary marks the document around an element that has none. It has no node.
	imaginary bool

	place    int32 // among all its parent's children, once that is expanded
	measured measuredPart

	mark     int
	from, to int // the start of its text, in textStarts
}

// reset starts a view of tree, and returns the id of start.
func (v *view[N]) reset(tree Tree[N], start N) id {
	v.tree = tree
	v.nodes = append(v.nodes[:0], viewNode[N]{})
	v.top = v.add(start, tree.Name(start))
	return v.top
}

func (v *view[N]) add(n N, name *handler.Name) id {
	v.nodes = append(v.nodes, viewNode[N]{node: n, name: name})
	return id(len(v.nodes) - 1)
}

// newMark returns a mark that no node has.
func (v *view[N]) newMark() int {
	v.lastMark++
	return v.lastMark
}

// setMark gives n the mark, and reports whether it lacked it.
func (v *view[N]) setMark(n id, mark int) (isNew bool) {
	v.work++
	isNew = v.nodes[n].mark != mark
	v.nodes[n].mark = mark
	return isNew
}

func (v *view[N]) parent(n id) id {
	if n == v.top && !v.nodes[n].imaginary {
		if parent, ok := v.tree.Parent(v.nodes[n].node); ok {
			v.setTop(v.add(parent, v.tree.Name(parent)))
		}
	}
	return v.nodes[n].parent
}

func (v *view[N]) setTop(n id) {
	v.nodes[n].firstChild = v.top
	v.nodes[v.top].parent = n
	v.top = n
}

// document returns the node at which an absolute path starts.
func (v *view[N]) document() id {
	for v.parent(v.top) != none {
		v.work++
	}
	if v.nodes[v.top].name != nil {
		v.nodes = append(v.nodes, viewNode[N]{expanded: true, imaginary: true})
		v.setTop(id(len(v.nodes) - 1))
	}
	return v.top
}

// children returns the elements in n.
func (v *view[N]) children(n id) iter.Seq[id] {
	return func(yield func(id) bool) {
		v.expand(n)
		for child := v.nodes[n].firstChild; child != none && yield(child); child = v.nodes[child].nextSibling {
			v.work++
		}
	}
}

// childNodes returns all that the tree has in n, texts too.
func (v *view[N]) childNodes(n id) iter.Seq[N] {
	return func(yield func(N) bool) {
		parent := v.nodes[n].node
		for child, next, ok := v.tree.Child(parent, 0); ok && yield(child); {
			child, next, ok = v.tree.Child(parent, next)
		}
	}
}

func (v *view[N]) expand(n id) {
	if v.nodes[n].expanded {
		return
	}
	v.nodes[n].expanded = true
	known, last := v.nodes[n].firstChild, none
	place := int32(0)
	for child := range v.childNodes(n) {
		if known != none && child == v.nodes[known].node {
			last = v.link(n, last, known)
			known, v.nodes[last].place = none, place
		} else if name := v.tree.Name(child); name != nil {
			last = v.link(n, last, v.add(child, name))
			v.nodes[last].place = place
		}
		place++
	}
	if known != none { // the search has started at a node that is not among its parent's children
		v.link(n, last, known)
	}
}

// link puts child after last in parent, and returns it.
func (v *view[N]) link(parent, last, child id) id {
	v.nodes[child].parent = parent
	if last == none {
		v.nodes[parent].firstChild = child
	} else {
		v.nodes[last].nextSibling = child
	}
	return child
}

// following returns the node of the view that comes after n in document order.
func (v *view[N]) following(n id) id {
	v.work++
	if child := v.nodes[n].firstChild; child != none {
		return child
	}
	for n != none && v.nodes[n].nextSibling == none {
		n = v.nodes[n].parent
	}
	return v.nodes[n].nextSibling
}
