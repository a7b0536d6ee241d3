// Package stdxml puts this parser under code that is written for encoding/xml, which so gains
// encodings, entities, attribute defaults, validation and strictness.
//
// [NewTokenReader] is the fast way. [NewReader] is for types with a ",innerxml" field, which an
// xml.Decoder can fill only from bytes.
package stdxml

import (
	"encoding/xml"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// NewTokenReader returns the events of src as tokens for xml.NewTokenDecoder.
//
// The tokens are raw, as from xml.Decoder.RawToken: a name's Space is its prefix, and namespace
// declarations are attributes. The decoder resolves them; it would resolve a URI a second time.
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
}

func (t *tokenReader) Token() (xml.Token, error) {
	for {
		e, err := t.src.Next()
		if err != nil {
			return nil, err
		}
		switch {
		case e.Kind == handler.KindStartElement:
			return xml.StartElement{Name: rawName(e.Name), Attr: attributes(&e.Element)}, nil
		case e.Kind == handler.KindEndElement:
			return xml.EndElement{Name: rawName(e.Name)}, nil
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

func rawName(n handler.Name) xml.Name { return xml.Name{Space: n.Prefix, Local: n.Local} }

func attributes(e *handler.Element) []xml.Attr {
	attrs := make([]xml.Attr, 0, len(e.Namespaces)+len(e.Attrs))
	for _, ns := range e.Namespaces {
		name := xml.Name{Space: "xmlns", Local: ns.Prefix}
		if ns.Prefix == "" {
			name = xml.Name{Local: "xmlns"}
		}
		attrs = append(attrs, xml.Attr{Name: name, Value: ns.URI})
	}
	// One allocation holds all the values.
	var values strings.Builder
	size := 0
	for i := range e.Attrs {
		size += len(e.Attrs[i].Value)
	}
	values.Grow(size)
	for i := range e.Attrs {
		from := values.Len()
		values.Write(e.Attrs[i].Value)
		attrs = append(attrs, xml.Attr{Name: rawName(e.Attrs[i].Name), Value: values.String()[from:]})
	}
	return attrs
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
