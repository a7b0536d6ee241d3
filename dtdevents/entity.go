package dtdevents

import "github.com/saxifrage-xml/saxifrage/internal/text/token"

// entityDecl parses
//
//	GEDecl    ::= '<!ENTITY' S Name S (EntityValue | ExternalID NDataDecl?) S? '>'
//	PEDecl    ::= '<!ENTITY' S '%' S Name S (EntityValue | ExternalID) S? '>'
//	NDataDecl ::= S 'NDATA' S Name
func (p *Parser) entityDecl() {
	p.begin("an ENTITY declaration")
	p.space()
	d := &Entity{Origin: p.origin, Parameter: p.take('%')}
	p.space()
	d.Name = p.plainName("entity")

	var value []byte
	if p.kind == token.Word {
		d.ExternalID = p.externalID(false)
		if !d.Parameter && p.spaced && p.keyword("NDATA") {
			p.space()
			d.Notation = p.plainName("notation")
		}
	} else if p.atQuoted("SYSTEM, PUBLIC or a value") {
		text, err := p.stack.EntityValue(p.stack.Lexer().QuotedLiteral())
		p.stop(err)
		value, d.Value = text, p.keep(text)
	}
	if p.end() && !p.stack.Ignoring() {
		p.declare(d, p.stack.Declare(token.EntityDefinition{
			Name: d.Name, Parameter: d.Parameter, External: d.HasSystem, Value: value,
			PublicID: d.PublicID, SystemID: d.SystemID, Notation: d.Notation,
		}))
	}
}

// notationDecl parses
//
//	NotationDecl ::= '<!NOTATION' S Name S (ExternalID | PublicID) S? '>'
func (p *Parser) notationDecl() {
	p.begin("a NOTATION declaration")
	p.space()
	d := &Notation{Origin: p.origin, Name: p.plainName("notation")}
	d.ExternalID = p.externalID(true)
	if p.end() {
		p.declare(d, true)
	}
}
