package tree

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events/paths"
)

// Find returns the first element, in document order, that path leads to from n, or nil.
//
// The steps are those of package records. "a/b" starts at n's children, and ".//b" anywhere under
// n; "/a/b" and "//b" start at the top of its tree. Any step may have any test, and ".." leads to the
// parent, which for the root is the document. The error, for a bad path, wraps records.ErrPath.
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
	alternatives, err := paths.ParseForTree(path)
	if err != nil || n == nil {
		return err
	}
	if n.mode&noNamespaces != 0 || n.Document != nil && n.Document.NoNamespaces {
		if err := paths.CheckWithoutNamespaces(alternatives); err != nil {
			return err
		}
	}
	if start, ok := paths.MatchStart(searchTree{}, n, alternatives); ok {
		start.match(alternatives, take)
		return nil
	}
	for found := range new(paths.Search[*Node]).Find(searchTree{}, n, alternatives) {
		if !take(found) {
			break
		}
	}
	return nil
}

// match stops as soon as take has enough.
func (n *Node) match(alternatives []paths.Path, take func(*Node) (more bool)) {
	m, first := paths.NewMatcher(alternatives), n.Children
	if alternatives[0].Absolute {
		n = n.top()
		first = []*Node{n}
		if n.Kind == Document {
			first = n.Children
		}
	}
	for i := range alternatives {
		if m.EndsHere(i) { // it is "."
			if !take(n) {
				return
			}
			break
		}
	}
	searchUnder(m, first, take)
}

func searchUnder(m *paths.Matcher, first []*Node, take func(*Node) (more bool)) {
	levels := [][]*Node{first} // the children that are left at each depth
	for len(levels) > 0 {
		rest := &levels[len(levels)-1]
		if len(*rest) == 0 {
			levels = levels[:len(levels)-1]
			m.Leave()
			continue
		}
		n := (*rest)[0]
		*rest = (*rest)[1:]
		if n == nil || n.Kind != Element {
			continue
		}
		matched, deeper := m.Enter(&n.Element)
		if matched >= 0 && !take(n) {
			return
		}
		if deeper {
			levels = append(levels, n.Children)
		} else {
			m.Leave()
		}
	}
}

// A searchTree shows nodes to package paths, for which a CDATA section is only its text.
type searchTree struct{}

func (searchTree) Parent(n *Node) (parent *Node, ok bool) {
	parent = n.Parent
	if parent != nil && parent.Kind == CDATA {
		parent = parent.Parent
	}
	return parent, parent != nil
}

func (searchTree) AppendChildren(to []*Node, n *Node) []*Node {
	for _, child := range n.Children {
		if child != nil {
			to = append(to, child)
		}
	}
	return to
}

func (searchTree) Name(n *Node) *handler.Name {
	if n.Kind != Element {
		return nil
	}
	return &n.Name
}

func (searchTree) Attrs(n *Node) []handler.Attr { return n.Attrs }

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
