package tree

import (
	"bytes"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// Copy returns a copy of n and all under it, with no parent. An element's copy declares the namespaces that
// were in scope, so it means the same wherever it is put. [Node.Insert] drops those that its new place has too.
func (n *Node) Copy() *Node {
	if n == nil {
		return nil
	}
	var top, open *Node
	for node, entering := range n.Walk() {
		if !entering {
			open = open.Parent
			continue
		}
		copied := node.copyAlone()
		copied.Parent = open
		if open == nil {
			top = copied
		} else {
			open.Children = append(open.Children, copied)
		}
		open = copied
	}
	if n.Kind == Element {
		top.Namespaces = slices.Clone(n.withInherited().Namespaces)
		top.inherited += int32(len(top.Namespaces) - len(n.Namespaces))
		top.mode |= isCopy
	}
	return top
}

// copyAlone returns a copy of n with no children. Only a declaration of the DTD is shared.
func (n *Node) copyAlone() *Node {
	copied := *n
	copied.Children = nil
	copied.Namespaces = slices.Clone(n.Namespaces)
	copied.Attrs = slices.Clone(n.Attrs)
	for i := range copied.Attrs {
		copied.Attrs[i].Value = bytes.Clone(n.Attrs[i].Value)
	}
	if n.Document != nil {
		copied.Document = new(*n.Document)
	}
	if n.Entity != nil {
		copied.Entity = new(*n.Entity)
	}
	return &copied
}

// dropRepeatedDeclarations takes from a copy what it has inherited, as far as its parent has the same.
func (n *Node) dropRepeatedDeclarations() {
	count := min(int(n.inherited), len(n.Namespaces))
	kept := slices.DeleteFunc(slices.Clone(n.Namespaces[:count]), func(ns handler.Namespace) bool {
		uri, _ := n.Parent.LookupPrefix(ns.Prefix)
		return uri == ns.URI
	})
	n.Namespaces = append(kept, n.Namespaces[count:]...)
	n.inherited = int32(len(kept))
	n.mode &^= isCopy
}
