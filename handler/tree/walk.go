package tree

import (
	"iter"
	"slices"
)

// Walk visits n and all under it in document order. Each node is yielded twice: with true before
// its children, and with false after them.
//
// The loop may change the tree. A node's children are those that it has once it has been yielded
// with true; one that is removed with [Node.Remove] before its turn is passed over.
func (n *Node) Walk() iter.Seq2[*Node, bool] {
	return func(yield func(*Node, bool) bool) {
		if n == nil {
			return
		}
		todo := []visit{{node: n, parent: n.Parent, entering: true}}
		for len(todo) > 0 {
			v := todo[len(todo)-1]
			todo = todo[:len(todo)-1]
			if v.entering && v.hasMoved() {
				continue
			}
			if !yield(v.node, v.entering) {
				return
			}
			if v.entering {
				todo = append(todo, visit{node: v.node})
				todo = appendChildren(todo, v.node)
			}
		}
	}
}

// A visit is a step that a walk has yet to take.
type visit struct {
	node     *Node
	parent   *Node // node's Parent when the step was planned
	entering bool
}

func (v visit) hasMoved() bool { return v.node.Parent != v.parent }

// appendChildren plans the visits to n's children, the first one last.
func appendChildren(todo []visit, n *Node) []visit {
	for _, child := range slices.Backward(n.Children) {
		if child != nil {
			todo = append(todo, visit{node: child, parent: child.Parent, entering: true})
		}
	}
	return todo
}

// All returns n and all the nodes under it, in document order. The loop may change the tree, as
// for [Node.Walk].
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for node, entering := range n.Walk() {
			if entering && !yield(node) {
				return
			}
		}
	}
}

// Elements returns the children of n that are elements. The loop may change them, as for [Node.Walk].
func (n *Node) Elements() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		if n == nil {
			return
		}
		var few [16]visit
		for _, v := range slices.Backward(appendChildren(few[:0], n)) {
			if v.node.Kind == Element && !v.hasMoved() && !yield(v.node) {
				return
			}
		}
	}
}
