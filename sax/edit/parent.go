package edit

import (
	"bytes"
	"errors"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
)

// A standIn is the node that a record has for a parent. The real parent's start tag has been written
// already, so only the stand-in's children may change.
type standIn struct {
	node       *tree.Node
	holder     *tree.Node // lets a removal of node show
	namespaces []handler.Namespace
	attrs      []handler.Attr
}

// newStandIn gives parent the declarations in force in the real parent, so that what is added to it
// gets the right namespace. It gives it the real parent's attributes too, so that a removal of one shows.
func newStandIn(parent *tree.Node, namespaces []handler.Namespace, ancestors []*handler.Element) standIn {
	s := standIn{node: parent, namespaces: namespaces}
	if len(ancestors) > 0 {
		s.attrs = ancestors[len(ancestors)-1].Attrs
	}
	s.holder = &tree.Node{Kind: tree.Document, Children: []*tree.Node{parent}}
	parent.Parent = s.holder
	parent.Namespaces = slices.Clone(namespaces)
	parent.Attrs = slices.Clone(s.attrs)
	return s
}

// inheritedSize returns about how much work it has been to make s.
func (s standIn) inheritedSize() int {
	size := len(s.attrs)
	for _, ns := range s.namespaces {
		size += len(` xmlns:=""`) + len(ns.Prefix) + len(ns.URI)
	}
	return size
}

var errParentChanged = errors.New("the start tag of its parent has been copied already, so only the parent's children can change; " +
	"to change the parent itself, give a path to that")

// check returns an error for a change that cannot be written.
func (s standIn) check(isDocument bool) error {
	isSame := func(a, b handler.Attr) bool { return a.Name == b.Name && bytes.Equal(a.Value, b.Value) }
	isUnchanged := func(n *tree.Node, attrs []handler.Attr) bool {
		return n.Kind == tree.Document && n.Name == handler.Name{} && n.Data == "" && slices.EqualFunc(n.Attrs, attrs, isSame)
	}
	isInPlace := s.node.Parent == s.holder && len(s.holder.Children) == 1
	if !isInPlace || !isUnchanged(s.node, s.attrs) || !isUnchanged(s.holder, nil) || !slices.Equal(s.node.Namespaces, s.namespaces) {
		return errParentChanged
	}
	roots := 0
	for _, n := range s.node.Children {
		switch {
		case n == nil || !isDocument:
		case n.Kind == tree.Element:
			roots++
		case n.Kind == tree.CDATA, n.Kind == tree.Text && !isSpace(n.Data):
			return errors.New("text cannot stand outside the root element")
		}
	}
	if isDocument && roots != 1 {
		return errors.New("a document has exactly one root element")
	}
	return nil
}
