// Package flat reads a document into a compact tree that cannot be changed. Any number of goroutines
// may read it, and the garbage collector does not look into its nodes.
//
// It keeps all that package tree keeps but positions. Nothing in it recurses, so depth costs no stack.
package flat

import (
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A Node is a document or an element. Two are equal if they are the same node of the same tree.
// The zero Node is no node: the methods that look things up find nothing in it, so they can be chained.
//
// A node keeps its whole tree in memory, and a string from it keeps up to 64 KiB more than its own bytes.
type Node struct {
	store *store
	index index
}

func (n Node) item() *item { return n.store.at(n.index) }

// Name returns an element's name. That of a document is empty.
func (n Node) Name() handler.Name {
	if n.store == nil {
		return handler.Name{}
	}
	return n.store.nameOf(n.item()).Name
}

// Attr returns the value of the attribute with the given namespace and local name. An attribute
// with no prefix has no namespace.
func (n Node) Attr(space, local string) (value string, ok bool) {
	for it := range n.inTag(attrKind) {
		if n.store.nameOf(it).Is(space, local) {
			return n.store.textOf(it), true
		}
	}
	return "", false
}

// Attrs returns the names and values of an element's attributes, in the order of its tag.
func (n Node) Attrs() iter.Seq2[handler.Name, string] {
	return func(yield func(handler.Name, string) bool) {
		for it := range n.inTag(attrKind) {
			if !yield(n.store.nameOf(it).Name, n.store.textOf(it)) {
				return
			}
		}
	}
}

// inTag returns n's attributes, or its namespace declarations.
func (n Node) inTag(k kind) iter.Seq[*item] {
	return func(yield func(*item) bool) {
		if n.store == nil {
			return
		}
		for i, end := n.index+1, n.store.tagEnd(n.index); i < end; i++ {
			if it := n.store.at(i); it.kind() == k && !yield(it) {
				return
			}
		}
	}
}

// Text returns all the text inside n.
func (n Node) Text() string {
	if n.store == nil {
		return ""
	}
	return n.store.text(n.index)
}

// Parent returns the element or document that holds n. The top of a tree has the zero Node.
func (n Node) Parent() Node {
	if n.store == nil || n.item().parent() == noParent {
		return Node{}
	}
	return Node{n.store, n.item().parent()}
}

// Elements returns the children of n that are elements.
func (n Node) Elements() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		if n.store == nil {
			return
		}
		for i, end := n.index+1, n.item().end(); i < end; {
			it := n.store.at(i)
			if !it.isElement() {
				i++
				continue
			}
			if !yield(Node{n.store, i}) {
				return
			}
			i = it.end()
		}
	}
}

// LookupPrefix returns the namespace that prefix stands for at n, for such as xsi:type="p:T". The
// empty prefix gives the default namespace. In a tree that was read without namespaces, it finds none.
func (n Node) LookupPrefix(prefix string) (uri string, ok bool) {
	if n.store == nil || n.store.head.NoNamespaces {
		return "", false
	}
	if prefix == "xml" {
		return handler.XMLNamespace, true
	}
	for ; n.store != nil; n = n.Parent() {
		for it := range n.inTag(namespaceKind) {
			if declared := n.store.nameOf(it); declared.Local == prefix {
				return declared.Space, declared.Space != ""
			}
		}
	}
	return "", false
}

// A tagBuffer holds one start tag after another, in the same memory.
type tagBuffer struct {
	handler.Element
	values []byte
}

// of returns the start tag of n. Its values are copies, so a handler cannot change the tree.
func (t *tagBuffer) of(n Node) *handler.Element {
	s := n.store
	t.Name, t.SelfClosing = n.Name(), n.item().kind() == selfClosingKind
	t.Attrs, t.Namespaces, t.values = t.Attrs[:0], t.Namespaces[:0], t.values[:0]
	for i, end := n.index+1, s.tagEnd(n.index); i < end; i++ {
		it := s.at(i)
		name := s.nameOf(it)
		if it.kind() == namespaceKind {
			t.Namespaces = append(t.Namespaces, name.asNamespace())
			continue
		}
		from := len(t.values)
		t.values = append(t.values, s.textOf(it)...)
		value := t.values[from:len(t.values):len(t.values)]
		if value == nil {
			value = []byte{}
		}
		t.Attrs = append(t.Attrs, handler.Attr{Name: name.Name, Value: value, Type: name.attrType, Defaulted: name.defaulted})
	}
	return &t.Element
}

func (n *name) asNamespace() handler.Namespace {
	return handler.Namespace{Prefix: n.Local, URI: n.Space, Defaulted: n.defaulted}
}
