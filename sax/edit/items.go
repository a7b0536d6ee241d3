package edit

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An item is a tag, text, CDATA section, comment or instruction. An element is written as items before
// the change and after it. Those that come out alike keep their own bytes.
type item struct {
	itemKey
	xml  string // as the writer has it, with the declarations that its names need
	text string // of a text or CDATA section
	span        // in the input; only an item from before the change has one
}

type span struct{ start, end lexer.Position }

type itemKey struct {
	node     *tree.Node
	isEndTag bool
}

func (i *item) isText() bool { return i.node.Kind == tree.Text || i.node.Kind == tree.CDATA }

func equalItems(a, b []item) bool {
	return slices.EqualFunc(a, b, func(x, y item) bool { return x.xml == y.xml })
}

// A spanBuilder builds a tree, and notes what a node does not: where its start tag ends, and where its
// end tag starts.
type spanBuilder struct {
	*tree.Builder[*tree.Node]
	tags    []span
	matched []int // the indexes in tags of the record, and of the matches inside it
}

// read returns a node whose only child is the record.
func (b *spanBuilder) read(record *records.Record) (*tree.Node, error) {
	b.tags, b.matched = b.tags[:0], append(b.matched[:0], 0)
	record.OnInnerMatch(func(lexer.Position) { b.matched = append(b.matched, len(b.tags)) })
	err := record.Send(b)
	return b.Root(), err
}

func (b *spanBuilder) noteTag() {
	start, end := b.Span()
	b.tags = append(b.tags, span{start, end})
}

func (b *spanBuilder) StartElement(e *handler.Element) error {
	b.noteTag()
	return b.Builder.StartElement(e)
}

func (b *spanBuilder) EndElement(name handler.Name) error {
	b.noteTag()
	return b.Builder.EndElement(name)
}

// place gives the items of the tree that has just been read their spans. It returns the elements that
// the path matches, in document order.
func (b *spanBuilder) place(items []item) (matches []*tree.Node) {
	tag := 0
	for i := range items {
		it := &items[i]
		it.span = span{it.node.Start, it.node.End}
		if it.node.Kind != tree.Element {
			continue
		}
		it.span = b.tags[tag]
		if len(matches) < len(b.matched) && b.matched[len(matches)] == tag {
			matches = append(matches, it.node)
		}
		tag++
	}
	return matches
}
