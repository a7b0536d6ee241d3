package flat

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events/paths"
)

// Find returns the first element, in document order, that path leads to from n, or the zero Node.
//
// The steps are those of package records. "a/b" starts at n's children, and ".//b" anywhere under
// n; "/a/b" and "//b" start at the top of its tree. Any step may have any test, and ".." leads to the
// parent, which for the root is the document. The error, for a bad path, wraps records.ErrPath.
func (n Node) Find(path string) (found Node, err error) {
	err = n.search(path, func(match Node) bool {
		found = match
		return false
	})
	return found, err
}

// FindAll is [Node.Find] for all such elements, those inside each other too.
func (n Node) FindAll(path string) (found []Node, err error) {
	err = n.search(path, func(match Node) bool {
		found = append(found, match)
		return true
	})
	return found, err
}

func (n Node) search(path string, take func(Node) (more bool)) error {
	alternatives, err := paths.ParseForTree(path)
	if err != nil || n.store == nil {
		return err
	}
	if n.store.head.NoNamespaces {
		if err := paths.CheckWithoutNamespaces(alternatives); err != nil {
			return err
		}
	}
	tree := &searchTree{store: n.store}
	if start, ok := paths.MatchStart(tree, n.index, alternatives); ok {
		Node{n.store, start}.match(alternatives, take)
		return nil
	}
	for found := range new(paths.Search[index]).Find(tree, n.index, alternatives) {
		if !take(Node{n.store, found}) {
			break
		}
	}
	return nil
}

// match needs no memory for the elements that it passes, and stops as soon as take has enough.
func (n Node) match(alternatives []paths.Path, take func(Node) (more bool)) {
	s, m := n.store, paths.NewMatcher(alternatives)
	i, end := n.index+1, n.item().end()
	if alternatives[0].Absolute {
		i, end = 0, s.at(0).end()
	}
	isSelf := false
	for path := range alternatives {
		isSelf = isSelf || m.EndsHere(path)
	}
	if isSelf && !take(n) {
		return
	}
	var tag tagBuffer
	var ends []index // of the elements that the matcher is in
	for needsAttrs := paths.AnyTestsAttrs(alternatives); i < end; {
		it := s.at(i)
		if !it.isElement() {
			i++
			continue
		}
		for ; len(ends) > 0 && ends[len(ends)-1] <= i; ends = ends[:len(ends)-1] {
			m.Leave()
		}
		tag.Name = s.nameOf(it).Name
		if needsAttrs {
			tag.of(Node{s, i})
		}
		matched, deeper := m.Enter(&tag.Element)
		if matched >= 0 && !take(Node{s, i}) {
			return
		}
		ends = append(ends, it.end())
		i++
		if !deeper {
			i = it.end()
		}
	}
}

// A searchTree shows a store to package paths.
type searchTree struct {
	store *store
	tag   tagBuffer
}

func (t *searchTree) Parent(i index) (parent index, ok bool) {
	parent = t.store.at(i).parent()
	return parent, parent != noParent
}

func (t *searchTree) AppendChildren(to []index, i index) []index {
	for child, end := t.store.tagEnd(i), t.store.at(i).end(); child < end; child = t.store.next(child) {
		to = append(to, child)
	}
	return to
}

func (t *searchTree) Name(i index) *handler.Name {
	if it := t.store.at(i); it.isElement() {
		return &t.store.nameOf(it).Name
	}
	return nil
}

func (t *searchTree) Attrs(i index) []handler.Attr { return t.tag.of(Node{t.store, i}).Attrs }

func (t *searchTree) AppendText(to []byte, i index, limit int) []byte {
	it := t.store.at(i)
	if it.kind() != textKind {
		return to
	}
	text := t.store.textOf(it)
	return append(to, text[:min(len(text), limit)]...)
}
