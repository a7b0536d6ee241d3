package lexer

import (
	"bytes"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/chars"
	"github.com/saxifrage-xml/saxifrage/internal/token"
)

// subset scans what stands between declarations:
//
//	intSubset     ::= (markupdecl | DeclSep)*
//	extSubsetDecl ::= (markupdecl | conditionalSect | DeclSep)*
func (l *Lexer) subset() token.Kind {
	buf, i := l.in.Text, l.start
	l.skip.from = l.Consumed()
	switch {
	case i == len(buf) && l.isDocument:
		return incomplete
	case i == len(buf):
		return l.exhausted()
	case chars.IsSpace(buf[i]):
		l.pos = chars.SkipSpace(buf, i)
		return passed
	case buf[i] == '%':
		return l.parameterReference()
	case buf[i] == ']' && l.isDocument:
		l.pos, l.state = i+1, afterSubset
		return passed
	}
	comment, sectionEnd := l.sees(i, "<!--"), l.sees(i, "]]>")
	switch {
	case comment == undecided || sectionEnd == undecided:
		return incomplete
	case comment == yes:
		return l.comment()
	case sectionEnd == yes:
		l.pos = i + len("]]>")
		return token.SectionEnd
	case l.sees(i, "<?") == yes:
		return l.instruction()
	case l.sees(i, "<![") == yes:
		l.pos = i + len("<![")
		return token.SectionStart
	case l.sees(i, "<!") == yes:
		return l.declarationKeyword()
	}
	return l.expected(i, "a declaration, a comment, an instruction or a parameter-entity reference in the DTD")
}

func (l *Lexer) declarationKeyword() token.Kind {
	if l.isDocument && !l.declarationIsIn() {
		return incomplete
	}
	from := l.start + len("<!")
	end, ok := l.name(l.in.Text, from)
	if !ok {
		return l.nameStalled()
	}
	l.Data, l.pos = l.in.Text[from:end], end
	return token.Declaration
}

// declarationIsIn reports whether the declaration that starts here is in the window as far as it
// ever will be. The DTD parser then needs no way to pause inside one.
func (l *Lexer) declarationIsIn() bool {
	f := finder{find: findDeclarationEnd, next: len("<!"), construct: "a declaration"}
	buf := l.bounded()
	if f.find(&f, buf[l.start:]) || l.atEnd && len(l.in.Text)-l.start < l.env.Limits.TokenSize {
		return true
	}
	l.await(f)
	return false
}

func (l *Lexer) nameStalled() token.Kind {
	if l.Err != nil {
		return token.Failed
	}
	return l.awaitNameEnd()
}

// parameterReference scans
//
//	PEReference ::= '%' Name ';'
func (l *Lexer) parameterReference() token.Kind {
	text := l.in.Text[l.start:]
	size, whole := l.namedReference(text, l.start)
	switch {
	case whole:
		l.Data, l.pos = text[1:size-1], l.start+size
		return token.ParameterReference
	case l.Err != nil || size == len(text):
		return l.nameStalled()
	}
	return l.expected(l.start+size, `a name and ";" after "%"`)
}

// doctypeEnd scans what follows the ']' of the internal subset.
func (l *Lexer) doctypeEnd() token.Kind {
	buf, i := l.in.Text, l.start
	l.skip.from = l.Consumed()
	switch {
	case i == len(buf):
		return incomplete
	case chars.IsSpace(buf[i]):
		l.pos = i + 1
		return passed
	case buf[i] != '>':
		return l.expected(i, `">" after the "]" that ends the DOCTYPE's internal subset`)
	}
	l.pos, l.state = i+1, inProlog
	return token.SubsetEnd
}

// NextInDeclaration returns the next token of a declaration, or of a conditional section's head.
func (l *Lexer) NextInDeclaration() token.Kind { return l.advance((*Lexer).declarationPart) }

func (l *Lexer) declarationPart() token.Kind {
	buf, i := l.in.Text, l.start
	if i == len(buf) {
		if l.isDocument {
			return incomplete
		}
		return l.exhausted()
	}
	switch c := buf[i]; {
	case chars.IsSpace(c):
		l.pos = chars.SkipSpace(buf, i)
		return token.Space
	case c == '"' || c == '\'':
		return l.quoted()
	case c == '%' && i+1 == len(buf) && !l.atEnd:
		return incomplete
	case c == '%' && l.env.NameRules().Starts(buf[i+1:]):
		return l.parameterReference()
	case c == '[' && l.state == inProlog:
		l.state, l.skip.from = inSubset, l.Consumed()+1
	}
	from := i
	if buf[i] == '#' {
		from++
	}
	n, ok := l.nameToken(buf[from:], i)
	if !ok || from+n == len(buf) && l.exhausted() != token.End {
		return l.nameStalled()
	}
	if l.pos = from + n; l.pos > i {
		l.Data = buf[i:l.pos]
		return token.Word
	}
	_, size := utf8.DecodeRune(buf[i:])
	l.Data, l.pos = buf[i:i+size], i+size
	return token.Punctuation
}

// quoted scans a literal. Its Data has normalised line ends; Literal gives it as written.
func (l *Lexer) quoted() token.Kind {
	buf, mark := l.bounded(), l.in.Text[l.start]
	n := bytes.IndexByte(buf[l.start+1:], mark)
	if n < 0 {
		return l.awaitTerminator("a quoted value", string(mark), 1)
	}
	l.Data, l.pos = l.withLineFeeds(buf[l.start+1:][:n]), l.start+n+2
	return token.Quoted
}

// QuotedLiteral returns the latest token, a quoted one, ready for Unescape.
func (l *Lexer) QuotedLiteral() token.Literal { return l.Literal(l.start+1, l.pos-1) }

// Ignore passes over
//
//	ignoreSectContents ::= Ignore ('<![' ignoreSectContents ']]>' Ignore)*
//
// until open sections have ended or the entity does, and returns how many are still open.
func (l *Lexer) Ignore(open int) (int, *Error) {
	l.advance(func(l *Lexer) token.Kind {
		n := bytes.IndexAny(l.in.Text[l.start:], "<]")
		switch starts, ends := l.sees(l.start, "<!["), l.sees(l.start, "]]>"); {
		case l.start == len(l.in.Text):
			return l.exhausted()
		case n < 0:
			l.pos = len(l.in.Text)
		case starts == yes:
			if open, l.pos = open+1, l.start+len("<!["); open > l.env.Limits.Nesting {
				l.Err = l.Exceeded(l.start, NestingLimit, "a conditional section")
				return token.Failed
			}
		case ends == yes:
			if open, l.pos = open-1, l.start+len("]]>"); open == 0 {
				return token.SectionEnd
			}
		case (starts == undecided || ends == undecided) && !l.atEnd:
			return incomplete
		default:
			l.pos = l.start + max(n, 1)
		}
		return passed
	})
	return open, l.Err
}

// Rest returns a copy of all that is left of the entity.
func (l *Lexer) Rest() ([]byte, *Error) {
	l.advance(func(l *Lexer) token.Kind {
		if l.exhausted() == token.End && len(l.in.Text)-l.start < l.env.Limits.TokenSize {
			l.pos = len(l.in.Text)
			return token.End
		}
		return l.await(finder{construct: "an entity's text"})
	})
	return bytes.Clone(l.in.Text[l.start:l.pos]), l.Err
}
