package dtdevents

import (
	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Parser parses the declarations and conditional sections of one DTD.
//
// After its first error every method does nothing and no token matches, so the productions read
// straight through, with no check after each step.
type Parser struct {
	env     *config.Env
	stack   *entities.Stack
	declare func(d Declaration, binds bool)
	err     *lexer.Error

	// The construct being parsed.
	construct string
	origin    Origin
	frame     int
	hasGap    bool // it refers to a parameter entity that was not read

	// The next token, and whether white space precedes it.
	kind   token.Kind
	spaced bool
	last   token.Kind // kind, before an error

	doctype    *Doctype
	references int // to parameter entities, in the internal subset itself

	sections []section
	attlists map[string]bool // the elements that have one, if warnings are on
}

// A section is an open conditional section.
type section struct {
	frame, anchor int
	misnested     bool
}

// NewParser returns a parser that passes each declaration to declare. A repeated entity
// declaration comes with binds false.
func NewParser(env *config.Env, stack *entities.Stack, declare func(d Declaration, binds bool)) *Parser {
	return &Parser{env: env, stack: stack, declare: declare}
}

// Doctype parses what follows "<!DOCTYPE", as far as the internal subset:
//
//	doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>'
func (p *Parser) Doctype() (d *Doctype, hasSubset bool, err *lexer.Error) {
	p.begin("the DOCTYPE")
	p.space()
	d = &Doctype{Origin: p.origin, Name: p.qualifiedName("the root element's name")}
	if p.kind == token.Word {
		d.ExternalID = p.externalID(false)
	}
	if !p.at('[') && !p.at('>') {
		p.expected(`SYSTEM, PUBLIC, "[" or ">"`)
	}
	p.doctype = d
	return d, p.at('['), p.err
}

// Take parses the construct that starts with the lexer's latest token, of the given kind.
func (p *Parser) Take(kind token.Kind) *lexer.Error {
	switch kind {
	case token.Declaration:
		p.declaration()
		if p.hasGap && p.err != nil && p.err.Code == lexer.Malformed {
			p.passOver()
		}
	case token.ParameterReference:
		if p.stack.Depth() == 0 {
			p.references++
		}
		p.err = p.stack.ExpandParameter(true)
	case token.SectionStart:
		p.sectionStart()
	case token.SectionEnd:
		p.sectionEnd()
	case token.End:
		p.entityEnd()
	}
	return p.err
}

func (p *Parser) begin(construct string) {
	p.stack.BeginDeclaration()
	p.construct = construct
	p.origin.Position, _ = p.stack.Lexer().Span()
	p.origin.External = p.stack.Depth() > 0
	p.frame, _ = p.stack.Frame()
	p.advance()
}

// declaration parses
//
//	markupdecl ::= elementdecl | AttlistDecl | EntityDecl | NotationDecl
func (p *Parser) declaration() {
	p.hasGap = false
	start := p.stack.Lexer().Start
	switch keyword := p.stack.Lexer().Data; string(keyword) {
	case "ELEMENT":
		p.elementDecl()
	case "ATTLIST":
		p.attlistDecl()
		p.noteIfIgnored(start)
	case "ENTITY":
		p.entityDecl()
		p.noteIfIgnored(start)
	case "NOTATION":
		p.notationDecl()
	default:
		p.fail(lexer.Malformed, `expected ELEMENT, ATTLIST, ENTITY or NOTATION after "<!", found %s`, quote.Text(keyword))
	}
}

// noteIfIgnored keeps the declaration that has just ended, and starts at a window index. One of the
// internal subset is in the window whole.
func (p *Parser) noteIfIgnored(start int) {
	if !p.stack.Ignoring() || p.stack.Depth() > 0 || p.err != nil || p.doctype == nil {
		return
	}
	markup := p.stack.Lexer().MarkupSince(start)
	p.stop(p.stack.Retain(itemCost + len(markup)))
	if p.doctype.ignored == nil {
		p.doctype.ignored = new([]ignoredDeclaration)
	}
	*p.doctype.ignored = append(*p.doctype.ignored, ignoredDeclaration{p.references, markup})
}

// Discard forgets what has been noted of an internal subset that has turned out broken.
func (p *Parser) Discard() { p.doctype.ignored = nil }

// passOver gives up on a declaration that cannot be judged without the part that is missing.
// The reference has been reported.
func (p *Parser) passOver() {
	if p.stack.Lexer().Err != nil {
		return
	}
	p.err, p.kind = nil, p.last
	for p.err == nil && !p.at('>') {
		p.advance()
	}
}

// end checks the '>' that ends a declaration, and reports whether all went well.
func (p *Parser) end() bool {
	if !p.at('>') {
		p.expected(`">"`)
		return false
	}
	p.checkNesting(p.frame, lexer.DeclarationNesting, p.construct)
	return true
}

// checkNesting reports whether the current token stands in the same entity as the start of what.
func (p *Parser) checkNesting(start int, code lexer.Code, what string) bool {
	frame, _ := p.stack.Frame()
	if frame != start {
		p.stack.Invalid(p.stack.Lexer().Start, code, "%s starts and ends in different entities; a parameter entity must hold both ends or neither", what)
	}
	return frame == start
}

// sectionStart parses the head of
//
//	includeSect ::= '<![' S? 'INCLUDE' S? '[' extSubsetDecl ']]>'
//	ignoreSect  ::= '<![' S? 'IGNORE' S? '[' ignoreSectContents* ']]>'
func (p *Parser) sectionStart() {
	l := p.stack.Lexer()
	if !p.stack.InExternalEntity() {
		p.fail(lexer.Malformed, "a conditional section may stand only in the external subset or an external parameter entity")
		return
	}
	if len(p.sections) >= p.env.Limits.Nesting {
		p.err = l.Exceeded(l.Start, lexer.NestingLimit, "a conditional section")
		return
	}
	var s section
	s.frame, s.anchor = p.stack.Frame()
	p.begin("a conditional section")
	ignore := p.keyword("IGNORE")
	if !ignore && !p.keyword("INCLUDE") {
		p.expected("INCLUDE or IGNORE")
	}
	if !p.at('[') {
		p.expected(`"["`)
		return
	}
	s.misnested = !p.checkNesting(s.frame, lexer.SectionNesting, p.construct)
	p.sections = append(p.sections, s)
	if ignore {
		p.ignoreSection()
	}
}

func (p *Parser) ignoreSection() {
	for open := 1; p.err == nil; p.leaveEntity() {
		if open, p.err = p.stack.Lexer().Ignore(open); p.err != nil {
			return
		}
		if open == 0 {
			p.sectionEnd()
			return
		}
	}
}

func (p *Parser) sectionEnd() {
	if len(p.sections) == 0 {
		p.fail(lexer.Malformed, `"]]>" ends no conditional section`)
		return
	}
	s := p.sections[len(p.sections)-1]
	p.sections = p.sections[:len(p.sections)-1]
	if _, anchor := p.stack.Frame(); anchor != s.anchor {
		p.fail(lexer.PEBetweenDeclarations, `"]]>" ends a conditional section that starts outside this entity`)
	} else if !s.misnested {
		p.checkNesting(s.frame, lexer.SectionNesting, "a conditional section")
	}
}

func (p *Parser) entityEnd() {
	if frame, _ := p.stack.Frame(); len(p.sections) > 0 && p.sections[len(p.sections)-1].anchor == frame {
		p.fail(lexer.PEBetweenDeclarations, `the entity ends inside a conditional section; "]]>" is missing`)
		return
	}
	p.err = p.stack.Pop()
}
