package lexer

import (
	"bytes"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// A finder watches new input for the end of an incomplete token, so that the token's scanner need
// not run after every write. Its zero value is content with any byte.
type finder struct {
	find       func(f *finder, token []byte) (found bool)
	terminator string
	quote      byte   // the quotation mark that is open
	next       int    // how much of the token it has seen
	tried      int    // the token's length when the scanner last ran
	construct  string // what the token is, if the token size limit applies to it
}

// await arms f, and answers for the scanner.
func (l *Lexer) await(f finder) token.Kind {
	l.wait = f
	return incomplete
}

// worthScanning reports whether the scanner may now get further. It also runs each time the token
// doubles, which costs linear time in all and finds errors in a token that never ends.
func (l *Lexer) worthScanning() bool {
	f, pending := &l.wait, l.In.Text[l.Pos:]
	if f.find == nil {
		return f.tried == 0 || len(pending) > f.tried
	}
	if len(pending) >= 2*f.tried || f.construct != "" && len(pending) >= l.env.Limits.TokenSize {
		return true
	}
	from := f.next
	found := f.find(f, pending)
	l.scanned += int64(f.next - from)
	return found
}

// findTagEnd stops at '>' outside quotation marks, and at a '<', which no tag may hold.
func findTagEnd(f *finder, tag []byte) bool {
	from := min(f.next, len(tag))
	return findUnquoted(f, tag, ">") || bytes.IndexByte(tag[from:], '<') >= 0
}

// findDeclarationEnd stops at what ends a declaration or a DOCTYPE's head, rightly or not.
func findDeclarationEnd(f *finder, declaration []byte) bool {
	return findUnquoted(f, declaration, "<>[")
}

func findUnquoted(f *finder, text []byte, stops string) bool {
	for ; f.next < len(text); f.next++ {
		switch c := text[f.next]; {
		case f.quote != 0:
			n := bytes.IndexByte(text[f.next:], f.quote)
			if n < 0 {
				f.next = len(text)
				return false
			}
			f.next, f.quote = f.next+n, 0
		case c == '"' || c == '\'':
			f.quote = c
		case !chars.MayBeInName[c] && strings.IndexByte(stops, c) >= 0:
			return true
		}
	}
	return false
}

func findTerminator(f *finder, text []byte) bool {
	if f.next > len(text) {
		return false
	}
	if i := bytes.Index(text[f.next:], []byte(f.terminator)); i >= 0 {
		f.next += i
		return true
	}
	f.next = max(f.next, len(text)-len(f.terminator)+1)
	return false
}

func findNameEnd(f *finder, text []byte) bool {
	for f.next < len(text) && chars.MayBeInName[text[f.next]] {
		f.next++
	}
	return f.next < len(text)
}

func findSpaceEnd(f *finder, text []byte) bool {
	f.next = chars.SkipSpace(text, f.next)
	return f.next < len(text)
}

// awaitNameEnd waits for the end of the name or number with which the window ends.
func (l *Lexer) awaitNameEnd() token.Kind {
	return l.await(finder{find: findNameEnd, next: len(l.In.Text) - l.Start})
}

// awaitTerminator waits for terminator, at or after byte from of the token.
func (l *Lexer) awaitTerminator(construct, terminator string, from int) token.Kind {
	return l.await(finder{find: findTerminator, terminator: terminator, next: from, construct: construct})
}

// A match is the answer to whether the window continues with some text.
type match uint8

const (
	no match = iota
	yes
	undecided
)

func (l *Lexer) sees(i int, text string) match {
	rest := l.In.Text[i:]
	n := min(len(rest), len(text))
	switch {
	case string(rest[:n]) != text[:n]:
		return no
	case n == len(text):
		return yes
	}
	return undecided
}
