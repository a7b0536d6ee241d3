package dtdevents

import (
	"bytes"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// itemCost is about what a name or literal costs in memory, beyond its text.
const itemCost = 96

// advance moves to the next token of the declaration, through parameter entities. Their starts
// and ends count as white space (section 4.4.8).
func (p *Parser) advance() {
	for p.spaced = false; p.err == nil; p.spaced = true {
		l := p.stack.Lexer()
		p.kind = l.NextInDeclaration()
		switch p.kind {
		case token.Space:
		case token.Failed:
			p.err = l.Err
		case token.End:
			p.leaveEntity()
		case token.ParameterReference:
			if p.stack.InExternalEntity() {
				p.err = p.stack.ExpandParameter(false)
				p.hasGap = p.hasGap || p.stack.Lexer() == l
			} else {
				p.err = p.stack.ParameterInInternalSubset(l.Start)
			}
		default:
			p.last = p.kind
			return
		}
	}
	p.kind = token.Failed
}

// leaveEntity deals with an entity that ends inside the construct being parsed.
func (p *Parser) leaveEntity() {
	if frame, anchor := p.stack.Frame(); frame == anchor {
		p.fail(lexer.PEBetweenDeclarations, "the entity ends inside %s", p.construct)
	} else {
		p.err = p.stack.Pop()
	}
}

func (p *Parser) errorf(code lexer.Code, format string, args ...any) *lexer.Error {
	l := p.stack.Lexer()
	return l.Errorf(l.Start, code, format, args...)
}

func (p *Parser) fail(code lexer.Code, format string, args ...any) {
	if p.err == nil {
		p.stop(p.errorf(code, format, args...))
	}
}

// stop ends the parse if err is not nil.
func (p *Parser) stop(err *lexer.Error) {
	if p.err == nil && err != nil {
		p.err, p.kind = err, token.Failed
	}
}

func (p *Parser) expected(what string) {
	if p.err != nil {
		return
	}
	found := quote.Text(p.data())
	if p.kind == token.Quoted {
		found = "the quoted value " + found
	}
	p.fail(lexer.Malformed, "expected %s in %s, found %s", what, p.construct, found)
}

func (p *Parser) data() []byte { return p.stack.Lexer().Data }

func (p *Parser) at(punctuation byte) bool {
	return p.kind == token.Punctuation && p.data()[0] == punctuation
}

func (p *Parser) take(punctuation byte) bool {
	found := p.at(punctuation)
	if found {
		p.advance()
	}
	return found
}

func (p *Parser) keyword(word string) bool {
	found := p.kind == token.Word && string(p.data()) == word
	if found {
		p.advance()
	}
	return found
}

func (p *Parser) space() {
	if !p.spaced {
		p.expected("white space")
	}
}

// keep takes the current token, and returns text as a string of the DTD.
func (p *Parser) keep(text []byte) string {
	if p.err != nil {
		return ""
	}
	s := string(text)
	p.stop(p.stack.Retain(itemCost + len(s)))
	p.advance()
	return s
}

func (p *Parser) atName(what string) bool {
	found := p.kind == token.Word && p.env.NameRules().Starts(p.data())
	if !found {
		p.expected(what)
	}
	return found
}

// qualifiedName takes the name of an element or attribute.
func (p *Parser) qualifiedName(what string) string {
	if p.atName(what) && !p.env.NoNamespaces && !p.env.NameRules().IsQualified(p.data()) {
		l := p.stack.Lexer()
		p.stop(l.NotQualified(l.Start, l.Data))
	}
	return p.keep(p.data())
}

// plainName takes the name of an entity or notation.
func (p *Parser) plainName(of string) string {
	if p.atName("the " + of + "'s name") {
		l := p.stack.Lexer()
		p.stop(l.CheckNoColon(l.Start, of+" name", l.Data))
	}
	return p.keep(p.data())
}

func (p *Parser) atQuoted(what string) bool {
	p.space()
	if p.kind != token.Quoted {
		p.expected(what + " in quotation marks")
	}
	return p.err == nil
}

// externalID parses
//
//	ExternalID ::= 'SYSTEM' S SystemLiteral | 'PUBLIC' S PubidLiteral S SystemLiteral
//	PublicID   ::= 'PUBLIC' S PubidLiteral
func (p *Parser) externalID(publicAlone bool) (id ExternalID) {
	p.space()
	id.HasPublic = p.keyword("PUBLIC")
	if id.HasPublic {
		id.PublicID = p.publicLiteral()
	} else if !p.keyword("SYSTEM") {
		p.expected("SYSTEM or PUBLIC")
	}
	id.HasSystem = p.kind == token.Quoted || !id.HasPublic || !publicAlone
	if id.HasSystem {
		p.atQuoted("a system identifier")
		id.SystemID = p.keep(p.data())
	}
	return id
}

func (p *Parser) publicLiteral() string {
	if !p.atQuoted("a public identifier") {
		return ""
	}
	text := p.data()
	if i := slices.IndexFunc(text, func(c byte) bool { return !chars.IsPublicID(c) }); i >= 0 {
		p.fail(lexer.Malformed, "a public identifier may not hold %s", quote.Text(string(bytes.Runes(text[i:min(i+4, len(text))])[0])))
	}
	return p.keep(bytes.Join(bytes.Fields(text), []byte(" ")))
}
