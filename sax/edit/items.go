package edit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An item is a tag, text, CDATA section, comment or instruction. An element is written as items before
// the change and after it. Those that come out alike keep their own bytes.
type item struct {
	itemKey
	xml  string // as the writer has it, with the declarations that its names need
	text string // of a text or CDATA section

	// Before the change only.
	start, end lexer.Position
}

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
	tags [][2]lexer.Position
}

// read returns a node whose only child is the record.
func (b *spanBuilder) read(record *records.Record) (*tree.Node, error) {
	if b.Builder == nil {
		b.Builder = tree.New()
	}
	b.tags = b.tags[:0]
	err := record.Send(b)
	return b.Root(), err
}

func (b *spanBuilder) noteTag() {
	start, end := b.Span()
	b.tags = append(b.tags, [2]lexer.Position{start, end})
}

func (b *spanBuilder) StartElement(e *handler.Element) error {
	b.noteTag()
	return b.Builder.StartElement(e)
}

func (b *spanBuilder) EndElement(name handler.Name) error {
	b.noteTag()
	return b.Builder.EndElement(name)
}

// place gives the items of the tree that has just been read their spans.
func (b *spanBuilder) place(items []item) {
	tags := b.tags
	for i := range items {
		it := &items[i]
		it.start, it.end = it.node.Start, it.node.End
		if it.node.Kind == tree.Element {
			it.start, it.end = tags[0][0], tags[0][1]
			tags = tags[1:]
		}
	}
}

// A serializer has the writer check and escape items, inside an element that stands for the ancestors.
type serializer struct {
	writer    *writer.Writer
	out       strings.Builder
	head      handler.Document
	ancestors handler.Element
	own       []handler.Namespace
}

// prepare takes the declarations on the record's own start tag.
func (s *serializer) prepare(d *handler.Document, own []handler.Namespace) {
	s.head = handler.Document{Fragment: true, Version: d.Version, NoNamespaces: d.NoNamespaces}
	s.own = append(s.own[:0], own...)
}

// inherit takes all the declarations in force at the record. What its own ones hide is not known, so
// the writer must not count on those prefixes if a change removes them.
func (s *serializer) inherit(inForce []handler.Namespace) {
	s.ancestors = handler.Element{Name: handler.Name{Local: "ancestors"}, Namespaces: s.ancestors.Namespaces[:0]}
	declared := map[string]bool{"xml": true}
	declare := func(prefix, uri string) {
		if !declared[prefix] {
			declared[prefix] = true
			s.ancestors.Namespaces = append(s.ancestors.Namespaces, handler.Namespace{Prefix: prefix, URI: uri})
			if prefix == "" {
				s.ancestors.Name.Space = uri
			}
		}
	}
	for _, ns := range s.own {
		declare(ns.Prefix, "urn:unknown:"+ns.Prefix)
	}
	for _, ns := range inForce {
		declare(ns.Prefix, ns.URI)
	}
}

// items appends those of all that is in parent.
func (s *serializer) items(items []item, parent *tree.Node) ([]item, error) {
	if s.writer == nil {
		s.writer = writer.New(nil)
	}
	s.writer.Reset(&s.out)
	_ = s.writer.StartDocument(s.head) // the writer keeps its first error
	_ = s.writer.StartElement(&s.ancestors)
	_ = s.writer.Flush()
	s.out.Reset()
	var section *tree.Node // the CDATA section that the walk is in
	for n, entering := range parent.Walk() {
		switch {
		case n == section:
			section = nil
			continue
		case n == parent, section != nil, !entering && n.Kind != tree.Element:
			continue
		case n.Kind == tree.CDATA:
			section = n
		}
		it := item{itemKey: itemKey{n, !entering}}
		from := s.out.Len()
		if err := s.write(&it); err != nil {
			return nil, err
		}
		it.xml = s.out.String()[from:]
		if it.xml != "" {
			items = append(items, it)
		}
	}
	return items, nil
}

func (s *serializer) write(it *item) error {
	w := s.writer
	switch n := it.node; {
	case it.isEndTag:
		_ = w.EndElement(n.Name)
	case n.Kind == tree.Element:
		tag := n.Element
		tag.SelfClosing = false
		_ = w.StartElement(&tag)
	case n.Kind == tree.Text:
		it.text = n.Data
		_ = w.Characters([]byte(it.text))
	case n.Kind == tree.CDATA:
		it.text = n.Text()
		_ = w.StartCDATA()
		_ = w.Characters([]byte(it.text))
		_ = w.EndCDATA()
	case n.Kind == tree.Comment:
		_ = w.Comment([]byte(n.Data))
	case n.Kind == tree.Instruction:
		_ = w.Instruction(n.Name.Local, []byte(n.Data))
	default:
		return fmt.Errorf("a node of kind %v cannot stand there", n.Kind)
	}
	return w.Flush()
}
