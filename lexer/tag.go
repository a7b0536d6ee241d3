package lexer

import (
	"github.com/saxifrage-xml/saxifrage/internal/chars"
	"github.com/saxifrage-xml/saxifrage/internal/quote"
	"github.com/saxifrage-xml/saxifrage/internal/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/token"
)

// startTag scans
//
//	STag         ::= '<' Name (S Attribute)* S? '>'
//	EmptyElemTag ::= '<' Name (S Attribute)* S? '/>'
//	Attribute    ::= Name Eq AttValue
func (l *Lexer) startTag() token.Kind {
	buf, names := l.bounded(), &l.env.Names
	names.NextTag()
	name, i := l.symbol(buf, l.start+1)
	if name == nil {
		return l.tagStalled()
	}
	l.Name, l.Attrs = name, l.Attrs[:0]
	for {
		at := chars.SkipSpace(buf, i)
		if at >= len(buf) {
			return l.tagStalled()
		}
		if c := buf[at]; c == '>' || c == '/' {
			if c == '/' {
				if at++; at >= len(buf) || buf[at] != '>' {
					return l.expectedInTag(buf, at, `">" after "/"`)
				}
			}
			l.SelfClosing, l.closing, l.pos = c == '/', c == '/', at+1
			l.open = append(l.open, openElement{name, l.start})
			return token.StartTag
		}
		if at == i {
			return l.expectedInTag(buf, at, `white space, ">" or "/>"`)
		}

		attr, end := l.symbol(buf, at)
		if attr == nil {
			return l.tagStalled()
		}
		if attr.Stamp == names.Stamp || len(l.Attrs) >= l.env.Limits.Attributes {
			return l.surplusAttribute(attr, at)
		}
		attr.Stamp = names.Stamp

		if i = end + 1; i >= len(buf) || buf[end] != '=' || buf[i] != '"' {
			if i = l.openingQuote(buf, end, attr); i < 0 {
				return l.tagStalled()
			}
		}
		to, plain := i+1+l.in.Stops.Value.Near(i+1), true
		if to >= len(buf) || buf[to] != buf[i] {
			if to, plain = l.closingQuote(buf, i); to < 0 {
				return l.tagStalled()
			}
		}
		l.Attrs = append(l.Attrs, token.Attr{Name: attr, At: at, From: i + 1, To: to, Plain: plain})
		i = to + 1
	}
}

// symbol scans the Name at buf[i]. It returns nil if the name is incomplete or wrong.
func (l *Lexer) symbol(buf []byte, i int) (name *symbols.Symbol, end int) {
	// A known name needs no checking, and the next stop shows where it would end.
	if size := l.in.Stops.Name.Near(i); i+max(size+1, symbols.KeySize) <= len(buf) {
		if name = l.env.Names.Recent(buf[i:], size); name != nil && !chars.MayBeInName[buf[i+size]] {
			return name, i + size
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
		l.fail(i, QualifiedName, "%s is not a qualified name: a prefix, one colon and a local name", quote.Text(buf[i:end]))
		l.Err.Option = "sax.NoNamespaces"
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
	if size = l.env.NameRules().TokenLen(text); size > l.env.Limits.NameSize {
		l.Err = l.Exceeded(at, NameSizeLimit, "the name "+quote.Text(text[:min(size, l.env.Limits.NameSize+1)]))
		return 0, false
	}
	return size, true
}

// openingQuote scans Eq from buf[i], and returns the index of the quotation mark after it, or -1.
func (l *Lexer) openingQuote(buf []byte, i int, attr *symbols.Symbol) int {
	if i = chars.SkipSpace(buf, i); i >= len(buf) || buf[i] != '=' {
		l.expectedInTag(buf, i, `"=" and a value after attribute `+quote.Text(attr.Qualified))
		return -1
	}
	if i = chars.SkipSpace(buf, i+1); i >= len(buf) || buf[i] != '"' && buf[i] != '\'' {
		l.expectedInTag(buf, i, "a quotation mark before the value of "+quote.Text(attr.Qualified))
		return -1
	}
	return i
}

// closingQuote returns the index of the mark that closes the one at buf[open], or -1.
func (l *Lexer) closingQuote(buf []byte, open int) (end int, plain bool) {
	plain = true
	for end = open + 1; ; end++ {
		if end = l.in.Stops.Value.Next(end, len(buf)); end >= len(buf) {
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
	buf, i := l.bounded(), l.start+2
	if len(l.open) > 0 {
		name := l.open[len(l.open)-1].name
		size := len(name.Qualified)
		if i+max(size+1, symbols.KeySize) <= len(buf) && buf[i+size] == '>' && name.Starts(buf[i:]) &&
			(size <= symbols.KeySize || name.Qualified == string(buf[i:i+size])) {
			l.pos = i + size + 1
			return l.closeElement()
		}
	}
	end, ok := l.name(buf, i)
	switch {
	case !ok:
		return l.tagStalled()
	case end == i:
		return l.expected(i, `a name after "</"`)
	case len(l.open) == 0 || l.open[len(l.open)-1].name.Qualified != string(buf[i:end]):
		return l.wrongEndTag(buf[i:end])
	}
	if end = chars.SkipSpace(buf, end); end >= len(buf) {
		return l.tagStalled()
	}
	if buf[end] != '>' {
		return l.expected(end, `">" to close the end tag`)
	}
	l.pos = end + 1
	return l.closeElement()
}

func (l *Lexer) closeElement() token.Kind {
	last := len(l.open) - 1
	l.Name, l.open = l.open[last].name, l.open[:last]
	if last == 0 && l.body == inProlog {
		l.state, l.fast = inEpilog, false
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
	if i == l.start+1 {
		l.fail(i, Malformed, `expected a name after "<", found %s; a "<" in text is written &lt;`, l.found(i))
	} else {
		l.expected(i, `an attribute's name, ">" or "/>" in `+quote.Tag(l.Name.Qualified))
	}
}

func (l *Lexer) lessThanInValue(at int) *Error {
	return l.Errorf(at, NoLessThanInAttribute, `"<" in an attribute value; write &lt;, or look for a missing quotation mark`)
}

func (l *Lexer) surplusAttribute(attr *symbols.Symbol, at int) token.Kind {
	if attr.Stamp == l.env.Names.Stamp {
		return l.fail(at, UniqueAttSpec, "attribute %s stands twice in %s; remove one", quote.Text(attr.Qualified), quote.Tag(l.Name.Qualified))
	}
	l.Err = l.Exceeded(at, AttributesLimit, quote.Tag(l.Name.Qualified))
	return token.Failed
}

func (l *Lexer) wrongEndTag(name []byte) token.Kind {
	switch {
	case len(l.open) > 0:
		return l.fail(l.start, ElementTypeMatch, "end tag </%s> does not match %s; close that first", quote.Name(name), l.innermost())
	case l.isDocument:
		return l.fail(l.start, ElementTypeMatch, "end tag </%s> has no start tag", quote.Name(name))
	}
	return l.fail(l.start, UnbalancedEntity, "end tag </%s> has no start tag in the same entity", quote.Name(name))
}
