package dtdevents

import "github.com/saxifrage-xml/saxifrage/lexer"

// elementDecl parses
//
//	elementdecl ::= '<!ELEMENT' S Name S contentspec S? '>'
//	contentspec ::= 'EMPTY' | 'ANY' | Mixed | children
func (p *Parser) elementDecl() {
	p.begin("an ELEMENT declaration")
	p.space()
	d := &Element{Origin: p.origin, Name: p.qualifiedName("the element's name")}
	p.space()
	switch {
	case p.keyword("EMPTY"):
		d.Model = &Model{Kind: Empty}
	case p.keyword("ANY"):
		d.Model = &Model{Kind: Any}
	case !p.at('('):
		p.expected(`EMPTY, ANY or "("`)
	default:
		top := p.openGroup()
		if p.keyword("#PCDATA") {
			d.Model = p.mixed(top)
		} else {
			d.Model = p.children(top)
		}
	}
	if p.end() {
		p.declare(d, true)
	}
}

// A group is a parenthesis that is open.
type group struct {
	*Model
	frame int
}

func (p *Parser) openGroup() group {
	frame, _ := p.stack.Frame()
	p.keep(nil)
	return group{&Model{Kind: Sequence}, frame}
}

func (p *Parser) closeGroup(g group) {
	p.checkNesting(g.frame, lexer.GroupNesting, "a group in parentheses")
	p.advance()
}

// mixed parses what follows #PCDATA in
//
//	Mixed ::= '(' S? '#PCDATA' (S? '|' S? Name)* S? ')*' | '(' S? '#PCDATA' S? ')'
func (p *Parser) mixed(g group) *Model {
	g.Kind = Mixed
	for p.take('|') {
		g.Children = append(g.Children, &Model{Kind: Child, Name: p.qualifiedName("an element's name")})
	}
	if !p.at(')') {
		p.expected(`"|" or ")"`)
		return nil
	}
	p.closeGroup(g)
	if !p.spaced && p.take('*') {
		g.Repeat = ZeroOrMore
	} else if len(g.Children) > 0 {
		p.expected(`"*" right after the ")" of mixed content`)
	}
	return g.Model
}

// children parses what follows the first '(' of
//
//	children ::= (choice | seq) ('?' | '*' | '+')?
//	cp       ::= (Name | choice | seq) ('?' | '*' | '+')?
//	choice   ::= '(' S? cp (S? '|' S? cp)+ S? ')'
//	seq      ::= '(' S? cp (S? ',' S? cp)* S? ')'
func (p *Parser) children(top group) *Model {
	for open := []group{top}; p.err == nil; {
		if p.at('(') {
			if len(open) >= p.env.Limits.Nesting {
				l := p.stack.Lexer()
				p.stop(l.Exceeded(l.Start, lexer.NestingLimit, "a content model"))
			}
			open = append(open, p.openGroup())
			continue
		}
		particle := &Model{Kind: Child, Name: p.qualifiedName(`an element's name or "("`)}
		for {
			particle.Repeat = p.repeat()
			if len(open) == 0 {
				return particle
			}
			g := open[len(open)-1]
			g.Children = append(g.Children, particle)
			if !p.at(')') {
				p.separator(g.Model)
				break
			}
			p.closeGroup(g)
			particle, open = g.Model, open[:len(open)-1]
		}
	}
	return nil
}

func (p *Parser) repeat() Repeat {
	for r := Optional; r <= OneOrMore && !p.spaced; r++ {
		if p.take(r.String()[0]) {
			return r
		}
	}
	return Once
}

// separator takes the ',' or '|' after a particle of g. The first one settles g's kind.
func (p *Parser) separator(g *Model) {
	if len(g.Children) == 1 && p.at('|') {
		g.Kind = Choice
	}
	switch {
	case g.Kind == Choice && p.take('|'), g.Kind == Sequence && p.take(','):
	case p.at('|') || p.at(','):
		p.fail(lexer.Malformed, `one group has both "," and "|"; put one of them in parentheses of its own`)
	default:
		p.expected(`",", "|" or ")"`)
	}
}
