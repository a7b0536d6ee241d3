package tree

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// Find returns the first element, in document order, that path leads to from n, or nil.
//
// The steps are those of package records. "a/b" starts at n's children, and ".//b" anywhere under
// n; "/a/b" and "//b" start at the top of its tree. Any step may have any test, and ".." leads to the
// parent, which for the root is the document. The error, for a path that is bad or whose condition
// costs too much, wraps records.ErrPath.
func (n *Node) Find(path string) (found *Node, err error) {
	err = n.search(path, func(match *Node) bool {
		found = match
		return false
	})
	return found, err
}

// FindAll is [Node.Find] for all such elements, those inside each other too.
func (n *Node) FindAll(path string) (found []*Node, err error) {
	err = n.search(path, func(match *Node) bool {
		found = append(found, match)
		return true
	})
	return found, err
}

func (n *Node) search(path string, take func(*Node) (more bool)) error {
	alternatives, err := xpath.ParseForTree(path)
	if err != nil || n == nil {
		return err
	}
	if n.mode&noNamespaces != 0 || n.Document != nil && n.Document.NoNamespaces {
		if err := xpath.CheckWithoutNamespaces(alternatives); err != nil {
			return err
		}
	}
	return xpath.Find(searchTree{}, n, alternatives, take)
}

// A searchTree shows nodes to package xpath, for which a CDATA section is only its text.
type searchTree struct{}

func (searchTree) Parent(n *Node) (parent *Node, ok bool) {
	parent = n.Parent
	if parent != nil && parent.Kind == CDATA {
		parent = parent.Parent
	}
	return parent, parent != nil && n.Kind != Document
}

func (searchTree) Child(n *Node, place int) (child *Node, next int, ok bool) {
	for ; place < len(n.Children); place++ {
		if n.Children[place] != nil {
			return n.Children[place], place + 1, true
		}
	}
	return nil, 0, false
}

func (searchTree) Name(n *Node) *handler.Name {
	if n.Kind != Element {
		return nil
	}
	return &n.Name
}

func (searchTree) Attrs(n *Node) []handler.Attr { return n.Attrs }

func (searchTree) EndsText(n *Node) bool { return n.Kind != Text && n.Kind != CDATA }

func (searchTree) AppendText(to []byte, n *Node, limit int) []byte {
	var text string
	switch n.Kind {
	case Text:
		text = n.Data
	case CDATA:
		text = n.Text()
	}
	return append(to, text[:min(len(text), limit)]...)
}
