package lexer

import (
	"bytes"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// subset scans what stands between declarations:
//
//	intSubset     ::= (markupdecl | DeclSep)*
//	extSubsetDecl ::= (markupdecl | conditionalSect | DeclSep)*
func (l *Lexer) subset() token.Kind {
	buf, i := l.In.Text, l.Start
	l.skip.from = l.Consumed()
	l.markupStart = 0
	switch {
	case i == len(buf) && l.isDocument:
		return incomplete
	case i == len(buf):
		return l.exhausted()
	case chars.IsSpace(buf[i]):
		l.Pos = chars.SkipSpace(buf, i)
		return passed
	case buf[i] == '%':
		return l.parameterReference()
	case buf[i] == ']' && l.isDocument:
		l.Pos, l.state = i+1, afterSubset
		return passed
	}
	comment, sectionEnd := l.sees(i, "<!--"), l.sees(i, "]]>")
	switch {
	case comment == undecided || sectionEnd == undecided:
		return incomplete
	case comment == yes:
		return l.comment()
	case sectionEnd == yes:
		l.Pos = i + len("]]>")
		return token.SectionEnd
	case l.sees(i, "<?") == yes:
		return l.instruction()
	case l.sees(i, "<![") == yes:
		l.Pos = i + len("<![")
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
	from := l.Start + len("<!")
	end, ok := l.name(l.In.Text, from)
	if !ok {
		return l.nameStalled()
	}
	l.markupStart = l.ConsumedAt(l.Start + len("<"))
	l.Data, l.Pos = l.In.Text[from:end], end
	return token.Declaration
}

// declarationIsIn reports whether the declaration that starts here is in the window as far as it
// ever will be. The DTD parser then needs no way to pause inside one.
func (l *Lexer) declarationIsIn() bool {
	f := finder{find: findDeclarationEnd, next: len("<!"), construct: "a declaration"}
	buf := l.bounded()
	if f.find(&f, buf[l.Start:]) || l.atEnd && len(l.In.Text)-l.Start < l.env.Limits.TokenSize {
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
	text := l.In.Text[l.Start:]
	size, whole := l.namedReference(text, l.Start)
	switch {
	case whole:
		l.Data, l.Pos = text[1:size-1], l.Start+size
		return token.ParameterReference
	case l.Err != nil || size == len(text):
		return l.nameStalled()
	}
	return l.expected(l.Start+size, `a name and ";" after "%"`)
}

// doctypeEnd scans what follows the ']' of the internal subset.
func (l *Lexer) doctypeEnd() token.Kind {
	buf, i := l.In.Text, l.Start
	l.skip.from = l.Consumed()
	switch {
	case i == len(buf):
		return incomplete
	case chars.IsSpace(buf[i]):
		l.Pos = i + 1
		return passed
	case buf[i] != '>':
		return l.expected(i, `">" after the "]" that ends the DOCTYPE's internal subset`)
	}
	l.Pos, l.state = i+1, inProlog
	return token.SubsetEnd
}

// NextInDeclaration returns the next token of a declaration, or of a conditional section's head.
func (l *Lexer) NextInDeclaration() token.Kind {
	l.inDeclaration = true
	kind := l.advance((*Lexer).declarationPart)
	l.inDeclaration = false
	return kind
}

func (l *Lexer) declarationPart() token.Kind {
	buf, i := l.In.Text, l.Start
	if i == len(buf) {
		if l.isDocument {
			return incomplete
		}
		return l.exhausted()
	}
	switch c := buf[i]; {
	case chars.IsSpace(c):
		l.Pos = chars.SkipSpace(buf, i)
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
	if !ok || from+n == len(buf) && !l.endsCleanly() {
		return l.nameStalled()
	}
	l.Pos = from + n
	if l.Pos > i {
		l.Data = buf[i:l.Pos]
		return token.Word
	}
	_, size := utf8.DecodeRune(buf[i:])
	l.Data, l.Pos = buf[i:i+size], i+size
	return token.Punctuation
}

// quoted scans a literal. Its Data has normalised line ends; Literal gives it as written.
func (l *Lexer) quoted() token.Kind {
	buf, mark := l.bounded(), l.In.Text[l.Start]
	n := bytes.IndexByte(buf[l.Start+1:], mark)
	if n < 0 {
		return l.awaitTerminator("a quoted value", string(mark), 1)
	}
	l.Data, l.Pos = l.withLineFeeds(buf[l.Start+1:][:n]), l.Start+n+2
	return token.Quoted
}

// QuotedLiteral returns the latest token, a quoted one, ready for Unescape.
func (l *Lexer) QuotedLiteral() token.Literal { return l.Literal(l.Start+1, l.Pos-1) }

// MarkupSince returns the text between a window index and the latest token's end, with its line
// ends normalised.
func (l *Lexer) MarkupSince(start int) string { return string(l.withLineFeeds(l.In.Text[start:l.Pos])) }

// Ignore passes over
//
//	ignoreSectContents ::= Ignore ('<![' ignoreSectContents ']]>' Ignore)*
//
// until open sections have ended or the entity does, and returns how many are still open.
func (l *Lexer) Ignore(open int) (int, *Error) {
	l.advance(func(l *Lexer) token.Kind {
		n := bytes.IndexAny(l.In.Text[l.Start:], "<]")
		switch starts, ends := l.sees(l.Start, "<!["), l.sees(l.Start, "]]>"); {
		case l.Start == len(l.In.Text):
			return l.exhausted()
		case n < 0:
			l.Pos = len(l.In.Text)
		case starts == yes:
			open, l.Pos = open+1, l.Start+len("<![")
			if open > l.env.Limits.Nesting {
				l.Err = l.Exceeded(l.Start, NestingLimit, "a conditional section")
				return token.Failed
			}
		case ends == yes:
			open, l.Pos = open-1, l.Start+len("]]>")
			if open == 0 {
				return token.SectionEnd
			}
		case (starts == undecided || ends == undecided) && !l.atEnd:
			return incomplete
		default:
			l.Pos = l.Start + max(n, 1)
		}
		return passed
	})
	return open, l.Err
}

// Rest returns a copy of all that is left of the entity.
func (l *Lexer) Rest() ([]byte, *Error) {
	l.advance(func(l *Lexer) token.Kind {
		if l.endsCleanly() && len(l.In.Text)-l.Start < l.env.Limits.TokenSize {
			l.Pos = len(l.In.Text)
			return token.End
		}
		return l.await(finder{construct: "an entity's text"})
	})
	return bytes.Clone(l.In.Text[l.Start:l.Pos]), l.Err
}
