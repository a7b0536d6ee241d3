package encode

import (
	"strconv"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// AppendEvent appends an event as a line of text. It gives the position's file only where that is
// not the document itself.
func AppendEvent(b []byte, e *handler.Event, at *lexer.Position, document string) []byte {
	if at.SystemID == document || at.SystemID == "" {
		b = strconv.AppendInt(append(strconv.AppendInt(b, at.Line, 10), ':'), at.Column, 10)
	} else {
		b = append(b, at.String()...)
	}
	b = append(append(b, ' '), e.Kind.String()...)
	switch e.Kind {
	case handler.KindStartElement:
		return appendStartTag(b, &e.Element)
	case handler.KindEndElement:
		return AppendPrintableName(append(b, ' '), e.Name.Prefix, e.Name.Local)
	case handler.KindInstruction:
		return appendQuoted(append(appendWord(b, e.Target), ' '), e.Text)
	case handler.KindCharacters, handler.KindIgnorableWhitespace, handler.KindComment:
		return appendQuoted(append(b, ' '), e.Text)
	case handler.KindStartDocument:
		for _, p := range declarationPairs(e.Document) {
			if p[1] != "" {
				b = appendPair(b, p[0], p[1])
			}
		}
	case handler.KindStartPrefix, handler.KindEndPrefix:
		return appendPair(b, DeclarationName(e.Namespace), e.Namespace.URI)
	case handler.KindStartEntity, handler.KindEndEntity, handler.KindSkippedEntity:
		if e.Entity.Parameter && e.Entity.Name != handler.ExternalSubset {
			return appendWord(b, "%"+e.Entity.Name)
		}
		return appendWord(b, e.Entity.Name)
	default:
		if carriesDeclaration(e) {
			return appendWord(b, e.Declaration.String())
		}
	}
	return b
}

func appendStartTag(b []byte, e *handler.Element) []byte {
	b = AppendPrintableName(append(b, ' '), e.Name.Prefix, e.Name.Local)
	if e.Name.Space != "" {
		b = append(appendPrintable(append(b, " {"...), e.Name.Space), '}')
	}
	for i := range e.Attrs {
		a := &e.Attrs[i]
		b = AppendPrintableName(append(b, ' '), a.Name.Prefix, a.Name.Local)
		b = appendQuoted(append(b, '='), a.Value)
	}
	return b
}

func appendWord(b []byte, word string) []byte { return appendPrintable(append(b, ' '), word) }

func appendPair(b []byte, name, value string) []byte {
	return appendQuoted(append(appendWord(b, name), '='), []byte(value))
}

func declarationPairs(d handler.Document) [][2]string {
	return [][2]string{{"version", d.Version}, {"encoding", d.Encoding}, {"standalone", d.Standalone}}
}

func carriesDeclaration(e *handler.Event) bool {
	return e.Kind&handler.DTDKinds != 0 && e.Kind != handler.KindEndDTD
}
