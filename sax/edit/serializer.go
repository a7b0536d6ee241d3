package edit

import (
	"fmt"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// A serializer has the writer check and escape items, inside an element that stands for the ancestors.
//
// The XML of a start tag has exactly the declarations that it needs where it stands. So if a change
// puts an old tag under other declarations, its XML differs, and the tag is mended.
type serializer struct {
	writer *writer.Writer
	out    strings.Builder
	parser *engine.Reader
	outer  outerScope

	ancestors   handler.Element
	record      *tree.Node
	own         map[string]bool // the prefixes that the record's own start tag declares
	outsideRoot bool
	namespaces  []handler.Namespace // of the tag being written
}

// An outerScope follows the declarations of the elements around the records. While items are made,
// it follows theirs too.
type outerScope struct{ events.Scope }

func (s *outerScope) StartTag(e *handler.Element, _ handler.Locator) { s.Enter(e) }
func (s *outerScope) EndTag(handler.Locator)                         { s.Leave() }

// prepare takes a record that has just been read, and the declarations on its start tag.
func (s *serializer) prepare(record *tree.Node, own []handler.Namespace, outsideRoot bool) {
	s.record, s.outsideRoot = record, outsideRoot
	s.own = make(map[string]bool, len(own))
	s.ancestors.Name = handler.Name{Space: s.outer.LookUp(""), Local: "ancestors"}
	s.ancestors.Namespaces = s.ancestors.Namespaces[:0]
	for _, d := range s.outer.InForce() {
		s.ancestors.Namespaces = append(s.ancestors.Namespaces, handler.Namespace(d))
	}
	for _, ns := range own {
		s.own[ns.Prefix] = true
		if ns.URI == "" && s.outer.Len() > 0 { // a record on its own has nothing to undo, so its tree lacks this
			record.Namespaces = append(record.Namespaces, ns)
		}
	}
}

// items appends those of all that is in parent.
func (s *serializer) items(items []item, parent *tree.Node) ([]item, error) {
	s.writer.Reset(&s.out)
	head := s.parser.Document()
	_ = s.writer.StartDocument(handler.Document{Fragment: true, Version: head.Version, NoNamespaces: head.NoNamespaces})
	_ = s.writer.StartElement(&s.ancestors) // the writer keeps its first error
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
		if n.Kind == tree.Text && n.Parent == parent && s.outsideRoot {
			it.xml = n.Data // it is white space, and no reference may stand there
		}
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
		s.outer.Leave()
		_ = w.EndElement(n.Name)
	case n.Kind == tree.Element:
		_ = w.StartElement(s.enter(n))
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

// enter returns the start tag to write for n, and adds what it declares to the scope.
func (s *serializer) enter(n *tree.Node) *handler.Element {
	tag := &handler.Element{Name: n.Name, Attrs: n.Attrs, Namespaces: s.namespaces[:0]}
	for _, ns := range n.Namespaces {
		if n != s.record || s.outer.LookUp(ns.Prefix) != ns.URI || s.own[ns.Prefix] {
			tag.Namespaces = append(tag.Namespaces, ns)
		}
	}
	s.outer.Enter(tag)
	outer := s.outer.Outer()
	if s.outer.LookUp(n.Name.Prefix) != n.Name.Space { // the writer declares this itself
		s.outer.Declare(symbols.Declaration{Prefix: n.Name.Prefix, URI: n.Name.Space})
	}
	// When the copy is read, the DTD's defaults for this name must not change any prefix.
	for prefix, uri := range s.parser.DefaultNamespaces(n.Name.String()) {
		inForce := s.outer.LookUp(prefix)
		if inForce != uri && s.outer.Innermost(prefix) <= outer && (inForce != "" || prefix == "") {
			tag.Namespaces = append(tag.Namespaces, handler.Namespace{Prefix: prefix, URI: inForce})
		}
	}
	s.namespaces = tag.Namespaces
	return tag
}
