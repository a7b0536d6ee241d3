package flat

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// maxItems is checked after each tag, and leaves room below noParent for the items of one.
const maxItems = math.MaxInt32

var errUnbalanced = errors.New("flat: an end event with no start")

// treeKinds lacks the bounds of entities: only those in the DTD are kept, and the parser is faster without.
const treeKinds = handler.ContentKinds | handler.KindStartDocument | handler.KindEndDocument | handler.DTDKinds | events.MarkupKinds | handler.KindSkippedEntity

// Read returns the next document in src, or io.EOF if there is none. If src is inside a document
// already, it returns the next element, which also declares the namespaces that it inherits.
// Afterwards, src listens to what it did before.
//
// A tree has at most 2,147,483,647 nodes and attributes, which takes a document of 5 GiB or more,
// and 268,435,456 different names.
func Read(src handler.Source) (Node, error) { return read(src, maxItems) }

func read(src handler.Source, limit index) (Node, error) {
	var c cursor.Cursor
	c.Reset(src)
	b := newBuilder(limit)
	err := c.Build(cursor.Build{
		Handler: b, Kinds: treeKinds, KindsInDTD: treeKinds | events.EntityBounds,
		BeforeTop:  func(inherited int) { b.store.inherited = inherited },
		IsComplete: func() bool { return b.done },
	})
	if err != nil {
		return Node{}, err
	}
	b.store.head = *c.Document()
	b.store.head.StreamText = false // the tree has joined it
	return Node{b.finish(), 0}, nil
}

// A builder fills a store. The root is its first item.
type builder struct {
	*handler.Relay // to take
	store          *store
	nameTable

	items []item // the last chunk; the store has it at its full capacity
	count index  // of all items
	limit index
	open  index // the innermost element or document
	done  bool

	chunk       strings.Builder // the text chunk that is being filled
	chunkNumber uint32

	// A text may come in parts, of which the first is stored like any other, and all are joined here.
	afterText index // the count after the latest text, unless its element has ended
	joined    []byte
	joinedAt  index
}

func newBuilder(limit index) *builder {
	const firstItems, firstNames = 16, 8
	b := &builder{items: make([]item, 0, firstItems), limit: limit, open: noParent, afterText: noParent}
	b.store = &store{items: [][]item{b.items[:firstItems]}, texts: make([]string, 1)}
	b.names = make([]name, 1, firstNames)
	b.Relay = handler.NewRelay(b.take)
	return b
}

func (b *builder) take(e *handler.Event) error {
	const entityKinds = handler.KindStartEntity | handler.KindEndEntity | handler.KindSkippedEntity
	switch {
	case e.Kind&events.TextKinds != 0:
		return b.Characters(e.Text)
	case e.Kind&events.ReportKinds != 0, e.Kind&entityKinds != 0 && !e.Entity.Parameter:
		return e.Send(handler.Base{}) // as if no one listened
	case e.Kind == handler.KindStartDocument:
		b.enter(labelOf(documentKind, 0))
	case e.Kind == handler.KindEndDocument:
		return b.EndElement(handler.Name{})
	case b.open == noParent:
	case e.Kind == handler.KindStartCDATA:
		b.add(item{label: labelOf(startCDATAKind, 0)})
	case e.Kind == handler.KindEndCDATA:
		b.add(item{label: labelOf(endCDATAKind, 0)})
	case e.Kind == handler.KindComment:
		b.addText(labelOf(commentKind, 0), e.Text)
	case e.Kind == handler.KindInstruction:
		b.addText(labelOf(instructionKind, b.numberOf(&handler.Name{Local: e.Target}, 0, false)), e.Text)
	case e.Kind&(handler.DTDKinds|entityKinds) != 0:
		b.add(item{label: labelOf(dtdKind, 0), first: uint32(len(b.store.dtd))})
		b.store.dtd = append(b.store.dtd, &handler.Event{Kind: e.Kind, Declaration: e.Declaration, Entity: e.Entity, Problem: e.Problem})
	}
	return b.checkSize()
}

func (b *builder) checkSize() error {
	if b.count > b.limit || len(b.names) > maxNames {
		return b.errTooLarge()
	}
	return nil
}

func (b *builder) errTooLarge() error {
	return fmt.Errorf("flat: a tree holds at most %d nodes and attributes, and %d different names; package records reads a document in parts", b.limit, maxNames)
}

func (b *builder) StartElement(e *handler.Element) error {
	k := elementKind
	if e.SelfClosing {
		k = selfClosingKind
	}
	b.enter(labelOf(k, b.numberOf(&e.Name, 0, false)))
	for _, ns := range e.Namespaces {
		declared := handler.Name{Space: ns.URI, Local: ns.Prefix}
		b.add(item{label: labelOf(namespaceKind, b.numberOf(&declared, 0, ns.Defaulted))})
	}
	for i := range e.Attrs {
		a := &e.Attrs[i]
		b.addText(labelOf(attrKind, b.numberOf(&a.Name, a.Type, a.Defaulted)), a.Value)
	}
	return b.checkSize()
}

func (b *builder) enter(label uint32) {
	parent := b.open
	b.open = b.count
	b.add(item{label: label, first: parent})
}

func (b *builder) EndElement(handler.Name) error {
	if b.open == noParent {
		return errUnbalanced
	}
	ended := b.store.at(b.open)
	ended.second = b.count
	b.open, b.afterText = ended.parent(), noParent
	b.done = b.open == noParent
	return nil
}

func (b *builder) Characters(text []byte) error {
	switch {
	case b.open == noParent:
	case b.afterText == b.count:
		b.join(text)
	default:
		b.addText(labelOf(textKind, 0), text)
		b.afterText = b.count
	}
	return nil
}

// join adds to the latest item, which is a text.
func (b *builder) join(text []byte) {
	if latest := b.count - 1; latest != b.joinedAt {
		b.storeJoined()
		b.store.texts[b.chunkNumber] = b.chunk.String()
		b.joined, b.joinedAt = append(b.joined, b.store.textOf(b.store.at(latest))...), latest
	}
	b.joined = append(b.joined, text...)
}

func (b *builder) storeJoined() {
	if len(b.joined) > 0 {
		it := b.store.at(b.joinedAt)
		it.first, it.second = b.storeText(b.joined)
		b.joined = b.joined[:0]
	}
}

func (b *builder) add(it item) {
	if len(b.items) == cap(b.items) {
		b.growItems()
	}
	b.items = append(b.items, it)
	b.count++
}

// growItems makes the first chunk larger until it is whole, and from then on adds chunks.
func (b *builder) growItems() {
	if len(b.items) < itemsInChunk {
		b.items = append(make([]item, 0, 4*len(b.items)), b.items...)
		b.store.items[0] = b.items[:cap(b.items)]
		return
	}
	b.items = make([]item, 0, itemsInChunk)
	b.store.items = append(b.store.items, b.items[:itemsInChunk])
}

func (b *builder) addText(label uint32, text []byte) {
	chunk, place := b.storeText(text)
	b.add(item{label, chunk, place})
}

func (b *builder) storeText(text []byte) (chunk, place uint32) {
	from := b.chunk.Len()
	if len(text) > min(b.chunk.Cap(), maxTextChunk)-from {
		if len(text) > maxTextChunk/8 { // which bounds what is left unused at the end of a chunk
			b.store.texts = append(b.store.texts, string(text))
			return uint32(len(b.store.texts) - 1), wholeChunk
		}
		b.newChunk(len(text))
		from = 0
	}
	b.chunk.Write(text)
	return b.chunkNumber, uint32(from<<sizeBits | len(text))
}

func (b *builder) newChunk(room int) {
	const firstSize = 128
	size := min(max(2*b.chunk.Cap(), firstSize, room), maxTextChunk)
	b.store.texts[b.chunkNumber] = b.chunk.String()
	b.chunkNumber = uint32(len(b.store.texts))
	b.store.texts = append(b.store.texts, "")
	b.chunk.Reset()
	b.chunk.Grow(size)
}

func (b *builder) finish() *store {
	b.storeJoined()
	b.store.texts[b.chunkNumber] = b.chunk.String()
	b.store.names = b.names
	return b.store
}
