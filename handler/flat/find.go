package flat

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// Find returns the first element, in document order, that path leads to from n, or the zero Node.
//
// The steps are those of package records. "a/b" starts at n's children, and ".//b" anywhere under
// n; "/a/b" and "//b" start at the top of its tree. Any step may have any test, and ".." leads to the
// parent, which for the root is the document. The error, for a path that is bad or whose condition
// costs too much, wraps records.ErrPath.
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
	alternatives, err := xpath.ParseForTree(path)
	if err != nil || n.store == nil {
		return err
	}
	if n.store.head.NoNamespaces {
		if err := xpath.CheckWithoutNamespaces(alternatives); err != nil {
			return err
		}
	}
	return xpath.Find(&searchTree{store: n.store}, n.index, alternatives, func(i index) bool { return take(Node{n.store, i}) })
}

// A searchTree shows a store to package xpath.
type searchTree struct {
	store *store
	tag   tagBuffer
}

func (t *searchTree) Parent(i index) (parent index, ok bool) {
	parent = t.store.at(i).parent()
	return parent, parent != noParent
}

func (t *searchTree) Child(i index, place int) (child index, next int, ok bool) {
	child = index(place)
	if place == 0 {
		child = t.store.tagEnd(i)
	}
	if child >= t.store.at(i).end() {
		return 0, 0, false
	}
	return child, int(t.store.next(child)), true
}

func (t *searchTree) Name(i index) *handler.Name {
	if it := t.store.at(i); it.isElement() {
		return &t.store.nameOf(it).Name
	}
	return nil
}

func (t *searchTree) Attrs(i index) []handler.Attr { return t.tag.of(Node{t.store, i}).Attrs }

func (t *searchTree) EndsText(i index) bool {
	k := t.store.at(i).kind()
	return k != textKind && k != startCDATAKind && k != endCDATAKind
}

func (t *searchTree) AppendText(to []byte, i index, limit int) []byte {
	it := t.store.at(i)
	if it.kind() != textKind {
		return to
	}
	text := t.store.textOf(it)
	return append(to, text[:min(len(text), limit)]...)
}
