package edit

import (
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
}

// newStandIn gives parent the declarations in force in the real parent, so that what is added to it
// gets the right namespace.
func newStandIn(parent *tree.Node, namespaces []handler.Namespace) standIn {
	parent.Namespaces = slices.Clone(namespaces)
	parent.Parent = &tree.Node{Kind: tree.Document, Children: []*tree.Node{parent}}
	return standIn{parent, parent.Parent, namespaces}
}

var errParentChanged = errors.New("the start tag of its parent has been copied already, so only the parent's children can change; " +
	"to change the parent itself, give a path to that")

// check returns an error for a change that cannot be written.
func (s standIn) check(isDocument bool) error {
	isBare := func(n *tree.Node) bool {
		return n.Kind == tree.Document && n.Name == handler.Name{} && len(n.Attrs) == 0 && n.Data == ""
	}
	isInPlace := s.node.Parent == s.holder && len(s.holder.Children) == 1
	if !isInPlace || !isBare(s.node) || !isBare(s.holder) || !slices.Equal(s.node.Namespaces, s.namespaces) {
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
