package lexer

import (
	"bytes"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// AbandonDocument follows an error in a stream of documents. Next then passes over all before the
// next XML declaration, and gives token.DocumentEnd there, or token.End if there is none.
func (l *Lexer) AbandonDocument() {
	from := l.Start // the failed token may hold the declaration, if its own document was cut off
	if l.markupStart > l.dropped {
		from = int(l.markupStart - l.dropped) // a quoted value that was cut off may have ended in a later document
	}
	l.markupStart = 0
	if l.state <= afterDeclaration {
		from = chars.SkipSpace(l.In.Text, from)
		_, size := utf8.DecodeRune(l.In.Text[from:])
		from += size
	}
	l.In.ForEvents.Stop()
	l.In.ForElement.Stop()
	l.setLenient(from, true)
	l.state = inBrokenDocument
	l.Open = l.Open[:0]
	l.SelfClosing, l.steady = false, false
	l.wait = finder{}
	l.text = textProgress{scratch: l.text.scratch[:0]}
	l.Err = nil
}

func (l *Lexer) brokenDocument() token.Kind {
	rest := l.In.Text[l.Start:]
	n := bytes.Index(rest, []byte(declarationStart))
	switch {
	case n > 0:
		l.Pos += n
	case n == 0 && startsDeclaration(rest):
		l.state = beforeNextDocument
		return token.DocumentEnd
	case len(rest) > len(declarationStart):
		if n < 0 { // its start may stand at the end
			l.Pos += chars.WholePrefix(rest[:len(rest)-len(declarationStart)+1])
		}
		if l.Pos == l.Start {
			_, size := utf8.DecodeRune(rest)
			l.Pos += size
		}
	default:
		return l.exhausted()
	}
	return passed
}

// holdsDeclaration reports whether an XML declaration starts somewhere in text.
func holdsDeclaration(text []byte) bool {
	for {
		n := bytes.Index(text, []byte(declarationStart))
		if n < 0 || startsDeclaration(text[n:]) {
			return n >= 0
		}
		text = text[n+len(declarationStart):]
	}
}
