package lexer

import (
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/classify"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// startTag scans
//
//	STag         ::= '<' Name (S Attribute)* S? '>'
//	EmptyElemTag ::= '<' Name (S Attribute)* S? '/>'
//	Attribute    ::= Name Eq AttValue
func (l *Lexer) startTag() token.Kind {
	buf := l.bounded()
	l.env.Names.NextTag()
	name, i := l.symbol(buf, l.Start+1)
	if name == nil {
		return l.tagStalled()
	}
	l.Name, l.Attrs = name, l.Attrs[:0]
	l.repeated = l.repeated[:0]
	for {
		at := chars.SkipSpace(buf, i)
		switch {
		case at >= len(buf):
			return l.tagStalled()
		case buf[at] == '>':
			return l.openElement(at+1, false)
		case buf[at] == '/':
			at++
			if at >= len(buf) || buf[at] != '>' {
				return l.expectedInTag(buf, at, `">" after "/"`)
			}
			return l.openElement(at+1, true)
		case at == i:
			return l.expectedInTag(buf, at, `white space, ">" or "/>"`)
		}
		i = l.attribute(buf, at)
		if i < 0 {
			return l.tagStalled()
		}
	}
}

func (l *Lexer) openElement(end int, selfClosing bool) token.Kind {
	for _, a := range l.repeated { // only now, since the scanner may have run several times
		if l.env.WantsWarnings {
			l.repair(config.RepeatedAttributes, a.At, l.repeatedAttribute(a.Name, a.At), "the first is kept")
		}
	}
	l.Open = append(l.Open, token.OpenElement{Name: l.Name, At: l.Start})
	l.Pos, l.SelfClosing = end, selfClosing
	return token.StartTag
}

// attribute scans the Attribute at buf[at], and returns its end, or -1.
func (l *Lexer) attribute(buf []byte, at int) int {
	attr, i := l.symbol(buf, at)
	if attr == nil {
		return -1
	}
	isRepeated := attr.Stamp == l.env.Names.Stamp
	if isRepeated && !l.env.Repairing(config.RepeatedAttributes) {
		l.Err = l.repeatedAttribute(attr, at)
		l.Err.Option = config.RepeatedAttributes.Option()
		return -1
	}
	if len(l.Attrs)+len(l.repeated) >= l.env.Limits.Attributes {
		l.Err = l.Exceeded(at, AttributesLimit, quote.Tag(l.Name.Qualified))
		return -1
	}
	attr.Stamp = l.env.Names.Stamp
	i = l.openingQuote(buf, i, attr)
	if i < 0 {
		return -1
	}
	to, plain := l.closingQuote(buf, i)
	if to < 0 {
		return -1
	}
	if isRepeated {
		l.repeated = append(l.repeated, token.Attr{Name: attr, At: at})
		return to + 1
	}
	a := l.AddAttr(attr, at)
	a.From = i + 1
	a.To = to
	a.Plain = plain
	return to + 1
}

// symbol scans the Name at buf[i]. It returns nil if the name is incomplete or wrong.
func (l *Lexer) symbol(buf []byte, i int) (name *symbols.Symbol, end int) {
	// A known name needs no checking, and the next stop shows where it would end.
	end = i + l.In.Stops.Name.Near(i)
	if end < min(len(buf), i+classify.Reach) && !chars.MayBeInName[buf[end]] {
		name = l.env.Names.Cached(buf[i:], end-i)
		if name != nil {
			return name, end
		}
	}
	return l.newSymbol(buf, i)
}

func (l *Lexer) newSymbol(buf []byte, i int) (name *symbols.Symbol, end int) {
	end, ok := l.name(buf, i)
	if !ok {
		return nil, 0
	}
	if end == i {
		l.noName(i)
	} else if name = l.env.Names.Intern(buf[i:end]); name == nil {
		l.Err = l.NotQualified(i, buf[i:end])
	}
	return name, end
}

// name scans the Name at buf[i], if one starts there. It is not ok if incomplete or too long.
func (l *Lexer) name(buf []byte, i int) (end int, ok bool) {
	if i < len(buf) && !l.env.NameRules().Starts(buf[i:]) {
		return i, true
	}
	end, ok = l.nameToken(buf[min(i, len(buf)):], i)
	return i + end, ok && i+end < len(buf)
}

// nameToken measures the name characters that text, which stands at index at, starts with.
func (l *Lexer) nameToken(text []byte, at int) (size int, ok bool) {
	size = l.env.NameRules().TokenLen(text)
	if size > l.env.Limits.NameSize {
		l.Err = l.Exceeded(at, NameSizeLimit, "the name "+quote.Text(text[:min(size, l.env.Limits.NameSize+1)]))
		return 0, false
	}
	return size, true
}

// openingQuote scans Eq from buf[i], and returns the index of the quotation mark after it, or -1.
func (l *Lexer) openingQuote(buf []byte, i int, attr *symbols.Symbol) int {
	i = chars.SkipSpace(buf, i)
	if i < len(buf) && buf[i] != '=' {
		l.expectedInTag(buf, i, `"=" and a value after attribute `+quote.Text(attr.Qualified))
		return -1
	}
	i = chars.SkipSpace(buf, i+1)
	if i >= len(buf) {
		return -1
	}
	if buf[i] != '"' && buf[i] != '\'' {
		l.expectedInTag(buf, i, "a quotation mark before the value of "+quote.Text(attr.Qualified))
		return -1
	}
	return i
}

// closingQuote returns the index of the mark that closes the one at buf[open], or -1.
func (l *Lexer) closingQuote(buf []byte, open int) (end int, plain bool) {
	plain = true
	for end = open + 1; ; end++ {
		end = l.In.Stops.Value.Next(end, len(buf))
		if end >= len(buf) {
			return -1, false
		}
		switch buf[end] {
		case buf[open]:
			return end, plain
		case '<':
			l.Err = l.lessThanInValue(end)
			return -1, false
		case '"', '\'':
		default:
			plain = false
		}
	}
}

// endTag scans
//
//	ETag ::= '</' Name S? '>'
func (l *Lexer) endTag() token.Kind {
	buf, i := l.bounded(), l.Start+2
	if len(l.Open) > 0 {
		name := l.Open[len(l.Open)-1].Name.Qualified
		if end := i + len(name); end < len(buf) && buf[end] == '>' && name == string(buf[i:end]) {
			l.Pos = end + 1
			return l.closeElement()
		}
	}
	end, ok := l.name(buf, i)
	switch {
	case !ok:
		return l.tagStalled()
	case end == i:
		return l.expected(i, `a name after "</"`)
	case len(l.Open) == 0 || l.Open[len(l.Open)-1].Name.Qualified != string(buf[i:end]):
		return l.wrongEndTag(buf[i:end])
	}
	end = chars.SkipSpace(buf, end)
	if end >= len(buf) {
		return l.tagStalled()
	}
	if buf[end] != '>' {
		return l.expected(end, `">" to close the end tag`)
	}
	l.Pos = end + 1
	return l.closeElement()
}

func (l *Lexer) closeElement() token.Kind {
	last := len(l.Open) - 1
	l.Name, l.Open = l.Open[last].Name, l.Open[:last]
	if last == 0 && l.body == inProlog {
		l.state, l.steady = inEpilog, false
	}
	return token.EndTag
}

// tagStalled answers for a tag that has failed, or else is incomplete.
func (l *Lexer) tagStalled() token.Kind {
	if l.Err != nil {
		return token.Failed
	}
	return l.await(finder{find: findTagEnd, next: 1, construct: "a tag"})
}

func (l *Lexer) expectedInTag(buf []byte, i int, what string) token.Kind {
	if i < len(buf) {
		l.expected(i, what+" in "+quote.Tag(l.Name.Qualified))
	}
	return l.tagStalled()
}

func (l *Lexer) noName(i int) {
	if i == l.Start+1 {
		l.fail(i, Malformed, `expected a name after "<", found %s; a "<" in text is written &lt;`, l.found(i))
	} else {
		l.expected(i, `an attribute's name, ">" or "/>" in `+quote.Tag(l.Name.Qualified))
	}
}

func (l *Lexer) lessThanInValue(at int) *Error {
	return l.Errorf(at, NoLessThanInAttribute, `"<" in an attribute value; write &lt;, or look for a missing quotation mark`)
}

func (l *Lexer) repeatedAttribute(attr *symbols.Symbol, at int) *Error {
	return l.Errorf(at, UniqueAttSpec, "attribute %s stands twice in %s; remove one", quote.Text(attr.Qualified), quote.Tag(l.Name.Qualified))
}

func (l *Lexer) wrongEndTag(name []byte) token.Kind {
	switch {
	case len(l.Open) > 0:
		return l.fail(l.Start, ElementTypeMatch, "end tag </%s> does not match %s; close that first", quote.Name(name), l.innermost())
	case l.isDocument:
		return l.fail(l.Start, ElementTypeMatch, "end tag </%s> has no start tag", quote.Name(name))
	}
	return l.fail(l.Start, UnbalancedEntity, "end tag </%s> has no start tag in the same entity", quote.Name(name))
}
