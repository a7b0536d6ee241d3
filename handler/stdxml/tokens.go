// Package stdxml puts this parser under code that is written for encoding/xml, which so gains
// encodings, entities, attribute defaults, validation and strictness.
//
// [NewTokenReader] is the fast way. [NewReader] is for types with a ",innerxml" field, which an
// xml.Decoder can fill only from bytes.
//
// A program that only wants speed should change its import to our package xml instead.
package stdxml

import (
	"encoding/xml"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// NewTokenReader returns the events of src as tokens for xml.NewTokenDecoder.
//
// The tokens are raw, as from xml.Decoder.RawToken: a name's Space is its prefix, and namespace
// declarations are attributes. The decoder resolves them; it would resolve a URI a second time.
// If src is inside an element already, a name whose declaration has gone by comes resolved.
//
// A decoder that reads tokens leaves ",innerxml" fields empty, with no error: use [NewReader] for those.
func NewTokenReader(src handler.Source) xml.TokenReader {
	src.Listen(handler.ContentKinds | handler.KindComment | handler.KindInstruction | handler.KindStartDocument |
		handler.KindStartDTD | handler.KindEndDTD)
	return &tokenReader{src: src}
}

type tokenReader struct {
	src   handler.Source
	inDTD bool

	scope symbols.Scope // what the tokens have declared
	open  []openTag
}

type openTag struct {
	name     xml.Name
	declared int // how many declarations enclose it
}

func (t *tokenReader) Token() (xml.Token, error) {
	for {
		e, err := t.src.Next()
		if err != nil {
			return nil, err
		}
		switch {
		case e.Kind == handler.KindStartElement:
			return t.start(&e.Element), nil
		case e.Kind == handler.KindEndElement:
			return t.end(e.Name), nil
		case e.Kind == handler.KindCharacters:
			return xml.CharData(e.Text), nil
		case e.Kind == handler.KindEndDTD:
			t.inDTD = false
		case t.inDTD:
		case e.Kind == handler.KindComment:
			return xml.Comment(e.Text), nil
		case e.Kind == handler.KindInstruction:
			return xml.ProcInst{Target: e.Target, Inst: e.Text}, nil
		case e.Kind == handler.KindStartDTD:
			t.inDTD = true
			markup := e.Declaration.String()
			return xml.Directive(markup[len("<!") : len(markup)-len(">")]), nil
		case e.Kind == handler.KindStartDocument && e.Document.Version != "":
			return declaration(e.Document), nil
		}
	}
}

func (t *tokenReader) start(e *handler.Element) xml.StartElement {
	outer := t.scope.Len()
	start := xml.StartElement{Attr: make([]xml.Attr, 0, len(e.Namespaces)+len(e.Attrs))}
	for _, ns := range e.Namespaces {
		t.declare(&start, ns)
	}
	start.Name = t.rawName(&start, e.Name)
	// One allocation holds all the values.
	var values strings.Builder
	size := 0
	for i := range e.Attrs {
		size += len(e.Attrs[i].Value)
	}
	values.Grow(size)
	for _, a := range e.Attrs {
		from := values.Len()
		values.Write(a.Value)
		name := t.rawName(&start, a.Name)
		start.Attr = append(start.Attr, xml.Attr{Name: name, Value: values.String()[from:]})
	}
	t.open = append(t.open, openTag{start.Name, outer})
	return start
}

func (t *tokenReader) end(name handler.Name) xml.EndElement {
	if len(t.open) == 0 {
		return xml.EndElement{Name: xml.Name{Space: name.Prefix, Local: name.Local}}
	}
	tag := t.open[len(t.open)-1]
	t.open = t.open[:len(t.open)-1]
	t.scope.Truncate(tag.declared)
	return xml.EndElement{Name: tag.name}
}

func (t *tokenReader) declare(start *xml.StartElement, ns handler.Namespace) {
	t.scope.Declare(symbols.Declaration(ns))
	name := xml.Name{Space: "xmlns", Local: ns.Prefix}
	if ns.Prefix == "" {
		name = xml.Name{Local: "xmlns"}
	}
	start.Attr = append(start.Attr, xml.Attr{Name: name, Value: ns.URI})
}

// rawName returns the name that the decoder resolves to n.
func (t *tokenReader) rawName(start *xml.StartElement, n handler.Name) xml.Name {
	switch {
	case n.Space == "" && n.Prefix == "":
		n = events.SplitName(n) // in case namespaces are off
	case n.Space == "" || n.Prefix == "xml" || t.scope.Innermost(n.Prefix) > 0:
	case n.Space != "xml" && n.Space != "xmlns" && t.scope.Innermost(n.Space) == 0:
		// The decoder leaves a prefix that it does not know as it is. A declaration would pose as an attribute.
		return xml.Name{Space: n.Space, Local: n.Local}
	default:
		t.declare(start, handler.Namespace{Prefix: n.Prefix, URI: n.Space})
	}
	return xml.Name{Space: n.Prefix, Local: n.Local}
}

func declaration(d handler.Document) xml.ProcInst {
	inst := `version="` + d.Version + `"`
	if d.Encoding != "" {
		inst += ` encoding="UTF-8"` // as the tokens are, should they be written again
	}
	if d.Standalone != "" {
		inst += ` standalone="` + d.Standalone + `"`
	}
	return xml.ProcInst{Target: "xml", Inst: []byte(inst)}
}
