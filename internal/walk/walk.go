// Package walk visits trees of any depth without recursion.
package walk

import "iter"

// Tree yields each node from root down twice: with true before its children, and with false after
// them. Nil nodes are passed over.
func Tree[Node any](root *Node, children func(*Node) []*Node) iter.Seq2[*Node, bool] {
	return func(yield func(*Node, bool) bool) {
		type level struct {
			node *Node
			next int
		}
		if root == nil || !yield(root, true) {
			return
		}
		for path := []level{{node: root}}; len(path) > 0; {
			top := &path[len(path)-1]
			node, below := top.node, children(top.node)
			entering := top.next < len(below)
			if !entering {
				path = path[:len(path)-1]
			} else if node, top.next = below[top.next], top.next+1; node != nil {
				path = append(path, level{node: node})
			}
			if node != nil && !yield(node, entering) {
				return
			}
		}
	}
}
