package dtdevents

import (
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// attlistDecl parses
//
//	AttlistDecl ::= '<!ATTLIST' S Name AttDef* S? '>'
//	AttDef      ::= S Name S AttType S DefaultDecl
func (p *Parser) attlistDecl() {
	p.begin("an ATTLIST declaration")
	p.space()
	element := p.qualifiedName("the element's name")
	p.noteAttlist(element)
	for p.kind == token.Word {
		d := &Attribute{Origin: p.origin, Element: element}
		d.Position, _ = p.stack.Lexer().Span()
		p.space()
		d.Name = p.qualifiedName("an attribute's name")
		p.stop(p.stack.ChargeLongName(p.stack.Lexer().Start, len(element), "repeating a long name for each attribute"))
		p.attributeType(d)
		p.defaultDecl(d)
		if p.err == nil && !p.stack.Ignoring() {
			p.declare(d, true)
		}
		p.advance()
	}
	if !p.at('>') {
		p.expected(`an attribute's name or ">"`)
	}
	p.end()
}

func (p *Parser) noteAttlist(element string) {
	if !p.env.DTDWarnings || p.err != nil {
		return
	}
	if p.attlists[element] {
		p.stack.WarnAt(p.origin.Position, lexer.RepeatedDefinition, "%s has more than one ATTLIST declaration; they are merged", quote.Tag(element))
	}
	if p.attlists == nil {
		p.attlists = map[string]bool{}
	}
	p.attlists[element] = true
}

// attributeType parses
//
//	AttType      ::= 'CDATA' | TokenizedType | NotationType | Enumeration
//	NotationType ::= 'NOTATION' S '(' S? Name (S? '|' S? Name)* S? ')'
//	Enumeration  ::= '(' S? Nmtoken (S? '|' S? Nmtoken)* S? ')'
func (p *Parser) attributeType(d *Attribute) {
	p.space()
	d.Type = CDATA
	for d.Type < Enumerated && !p.keyword(d.Type.String()) {
		d.Type++
	}
	if d.Type < NOTATION {
		return
	}
	p.space()
	if !p.take('(') {
		p.expected(`an attribute type, such as CDATA, or "("`)
	}
	for more := true; more; more = p.take('|') {
		if d.Type == NOTATION {
			d.Enumeration = append(d.Enumeration, p.plainName("notation"))
			continue
		}
		if p.kind != token.Word || p.data()[0] == '#' {
			p.expected("a name token")
		}
		d.Enumeration = append(d.Enumeration, p.keep(p.data()))
	}
	if !p.take(')') {
		p.expected(`"|" or ")"`)
	}
}

// defaultDecl parses, and stays on the last token of,
//
//	DefaultDecl ::= '#REQUIRED' | '#IMPLIED' | (('#FIXED' S)? AttValue)
func (p *Parser) defaultDecl(d *Attribute) {
	p.space()
	switch {
	case p.kind == token.Word && string(p.data()) == "#IMPLIED":
		return
	case p.kind == token.Word && string(p.data()) == "#REQUIRED":
		d.Presence = Required
		return
	case p.keyword("#FIXED"):
		d.Presence = Fixed
	default:
		d.Presence = Defaulted
	}
	if !p.atQuoted("#REQUIRED, #IMPLIED or a default value") {
		return
	}
	value, err := p.stack.DefaultValue(p.stack.Lexer().QuotedLiteral(), d.Name)
	p.stop(err)
	if d.Type != CDATA {
		value = chars.CollapseSpaces(value[:0], value)
	}
	d.Default = string(value)
	p.stop(p.stack.Retain(itemCost + len(value)))
}
