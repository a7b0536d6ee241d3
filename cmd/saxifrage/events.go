package main

import (
	"fmt"
	"strconv"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// eventPrinter returns a handler that prints each event of the named document on a line.
func (c *command) eventPrinter(document string) *handler.Relay {
	var locator handler.Locator
	var line []byte
	return handler.NewRelay(func(e *handler.Event) error {
		switch e.Kind {
		case handler.KindLocator:
			locator = e.Locator
			return nil
		case handler.KindWarning, handler.KindInvalid:
			return c.report.take(e)
		case handler.KindSkippedEntity:
			_ = c.report.take(e) // it never fails
		}
		if at, _ := locator.Span(); c.json {
			line = appendEventJSON(line[:0], e, at)
		} else {
			line = appendEvent(line[:0], e, at, document)
		}
		return c.printLine(line)
	})
}

// appendEvent gives the position's file only where that is not the document itself.
func appendEvent(b []byte, e *handler.Event, at lexer.Position, document string) []byte {
	if at.SystemID == document {
		at.SystemID = ""
	}
	b = fmt.Appendf(b, "%v %v", at, e.Kind)
	word := func(s string) { b = append(append(b, ' '), printable(s)...) }
	pair := func(name, value string) {
		word(name + "=")
		b = strconv.AppendQuoteToGraphic(b, value)
	}
	switch e.Kind {
	case handler.KindStartElement:
		word(e.Name.String())
		if e.Name.Space != "" {
			word("{" + e.Name.Space + "}")
		}
		for _, a := range e.Attrs {
			pair(a.Name.String(), string(a.Value))
		}
	case handler.KindEndElement:
		word(e.Name.String())
	case handler.KindInstruction:
		word(e.Target)
		fallthrough
	case handler.KindCharacters, handler.KindIgnorableWhitespace, handler.KindComment:
		b = strconv.AppendQuoteToGraphic(append(b, ' '), string(e.Text))
	case handler.KindStartDocument:
		for _, p := range declarationPairs(e.Document) {
			if p[1] != "" {
				pair(p[0], p[1])
			}
		}
	case handler.KindStartPrefix, handler.KindEndPrefix:
		pair(declarationName(e.Namespace), e.Namespace.URI)
	case handler.KindStartEntity, handler.KindEndEntity, handler.KindSkippedEntity:
		if e.Entity.Parameter && e.Entity.Name != handler.ExternalSubset {
			word("%" + e.Entity.Name)
		} else {
			word(e.Entity.Name)
		}
	default:
		if carriesDeclaration(e) {
			word(e.Declaration.String())
		}
	}
	return b
}

func declarationPairs(d handler.Document) [][2]string {
	return [][2]string{{"version", d.Version}, {"encoding", d.Encoding}, {"standalone", d.Standalone}}
}

func carriesDeclaration(e *handler.Event) bool {
	return e.Kind&handler.DTDKinds != 0 && e.Kind != handler.KindEndDTD
}
