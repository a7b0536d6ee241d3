package tree

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// SetAttr gives n the attribute with the given namespace and local name, or changes its value.
// The writer finds or makes a prefix for a new one.
func (n *Node) SetAttr(space, local, value string) {
	i := n.attrIndex(space, local)
	if i < 0 {
		i = len(n.Attrs)
		n.Attrs = append(n.Attrs, handler.Attr{Name: handler.Name{Space: space, Local: local}})
	}
	n.Attrs[i].Value, n.Attrs[i].Defaulted = []byte(value), false
}

// RemoveAttr takes away that attribute, if n has it.
func (n *Node) RemoveAttr(space, local string) {
	if i := n.attrIndex(space, local); i >= 0 {
		n.Attrs = slices.Concat(n.Attrs[:i], n.Attrs[i+1:]) // a loop over the old slice is not disturbed
	}
}

func (n *Node) attrIndex(space, local string) int {
	return slices.IndexFunc(n.Attrs, func(a handler.Attr) bool { return a.Name.Is(space, local) })
}

// SetText makes text all that n holds: for an element, in place of all its children.
func (n *Node) SetText(text string) {
	if n.Kind == Text || n.Kind == Comment || n.Kind == Instruction {
		n.Data = text
		return
	}
	for _, child := range n.Children {
		if child != nil && child.Parent == n {
			child.Parent = nil
		}
	}
	n.Children = nil
	if text != "" {
		n.Children = []*Node{{Kind: Text, Data: text, Parent: n}}
	}
}

// AddElement adds an empty element after n's children, and returns it. A name such as "cbc:Note" is in
// the namespace that its prefix has at n. A name with no prefix is in the default namespace there.
func (n *Node) AddElement(local string) *Node {
	child := &Node{Parent: n, mode: n.mode &^ isCopy, types: n.types}
	child.Name = handler.Name{Space: n.namespaceOf(""), Local: local}
	if prefix, rest, ok := strings.Cut(local, ":"); ok && prefix != "" && n.mode&noNamespaces == 0 {
		if space := n.namespaceOf(prefix); space != "" {
			child.Name = handler.Name{Space: space, Prefix: prefix, Local: rest}
		}
	}
	child.SelfClosing = true
	n.Children = append(n.Children, child)
	return child
}

// namespaceOf also goes by the names of n and its ancestors, since a node that a program has made needs no declaration.
func (n *Node) namespaceOf(prefix string) string {
	if prefix == "xml" {
		return handler.XMLNamespace
	}
	for ; n != nil; n = n.Parent {
		if n.Kind == Element && n.Name.Prefix == prefix {
			return n.Name.Space
		}
		for _, ns := range n.Namespaces {
			if ns.Prefix == prefix {
				return ns.URI
			}
		}
	}
	return ""
}

// Insert puts child before n.Children[index], or last if index is their number. It first takes
// child from where it stands. The error is for an index out of range, or a child that would be
// inside itself; nothing has changed then.
func (n *Node) Insert(index int, child *Node) error {
	switch {
	case child == nil:
		return errors.New("tree: the node to insert is nil")
	case index < 0 || index > len(n.Children):
		return fmt.Errorf("tree: cannot insert at %d among %d children", index, len(n.Children))
	case n.isUnder(child):
		return errors.New("tree: a node cannot be put inside itself")
	}
	if child.Parent == n {
		if i := indexOf(n.Children, child); 0 <= i && i < index {
			index--
		}
	}
	child.Remove()
	n.Children = slices.Insert(n.Children, index, child)
	child.Parent = n
	if child.mode&isCopy != 0 {
		child.dropRepeatedDeclarations()
	}
	return nil
}

func (n *Node) isUnder(other *Node) bool {
	for n != nil && n != other {
		n = n.Parent
	}
	return n != nil
}

// Remove takes n, with all under it, out of its parent. A loop over [Node.Walk], [Node.All] or
// [Node.Elements] may call it; a loop over Children itself may not.
func (n *Node) Remove() {
	if n == nil || n.Parent == nil {
		return
	}
	siblings := n.Parent.Children
	switch i := indexOf(siblings, n); {
	case i < 0:
	case i < len(siblings)/2: // move the shorter side, so that emptying a list from either end takes linear time
		copy(siblings[1:], siblings[:i])
		siblings[0] = nil
		n.Parent.Children = siblings[1:]
	default:
		n.Parent.Children = slices.Delete(siblings, i, i+1)
	}
	n.Parent = nil
}

// indexOf returns n's index among siblings, or -1. Parsed nodes stand in the order of their
// offsets. Others are looked for from both ends, which costs no more than to move the shorter side.
func indexOf(siblings []*Node, n *Node) int {
	likely := sort.Search(len(siblings), func(i int) bool {
		return siblings[i] == nil || siblings[i].Start.Offset >= n.Start.Offset
	})
	if likely < len(siblings) && siblings[likely] == n {
		return likely
	}
	for front, back := 0, len(siblings)-1; front <= back; front, back = front+1, back-1 {
		switch n {
		case siblings[front]:
			return front
		case siblings[back]:
			return back
		}
	}
	return -1
}
