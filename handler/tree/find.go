package tree

import "github.com/saxifrage-xml/saxifrage/internal/events/paths"

// Find returns the first element, in document order, that path leads to from n, or nil.
//
// The steps are those of package records. "a/b" starts at n's children, and ".//b" anywhere under
// n; "/a/b" and "//b" start at the top of its tree. The error, for a bad path, wraps records.ErrPath.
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
	if n.noNamespaces || n.Document != nil && n.Document.NoNamespaces {
		if err := paths.CheckWithoutNamespaces(alternatives); err != nil {
			return err
		}
	}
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
				return nil
			}
			break
		}
	}
	searchUnder(m, first, take)
	return nil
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
