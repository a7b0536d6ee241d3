package writer

import (
	"fmt"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// An escapes table gives the references for the ASCII characters that need one.
type escapes [utf8.RuneSelf]string

var (
	inText  = escapes{'<': "&lt;", '>': "&gt;", '&': "&amp;", '\r': "&#13;"}
	inValue = escapes{'<': "&lt;", '>': "&gt;", '&': "&amp;", '\r': "&#13;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;"}
)

// character returns the character that text starts with, and refuses it if XML has no way to write it.
func (w *Writer) character(text []byte) (r rune, size int) {
	r, size = utf8.DecodeRune(text)
	if r == utf8.RuneError && size == 1 {
		w.refuse("invalid UTF-8 in %s", quote.Text(text))
	} else if !chars.IsChar(r) && (!w.isXML11() || !chars.IsRestricted(r)) {
		w.refuse("illegal character %U", r)
	}
	return r, size
}

// changesIfRaw reports whether r would be refused, or read as another character, outside a reference.
func (w *Writer) changesIfRaw(r rune) bool {
	return r == '\r' || w.isXML11() && chars.NeedsReference(r)
}

func (w *Writer) escape(text []byte, table *escapes) {
	from := 0
	for i := 0; i < len(text); {
		c := text[i]
		if ' ' <= c && c < 0x7F && table[c] == "" {
			i++
			continue
		}
		r, size := w.character(text[i:])
		switch raw := text[from:i]; {
		case c < utf8.RuneSelf && table[c] != "":
			w.out.buf, from = append(append(w.out.buf, raw...), table[c]...), i+size
		case chars.NeedsReference(r), r == '\n' && w.singleLine:
			w.out.buf, from = fmt.Appendf(append(w.out.buf, raw...), "&#%d;", r), i+size
		}
		i += size
	}
	w.out.buf = append(w.out.buf, text[from:]...)
}

func (w *Writer) cdata(text []byte) {
	for len(text) > 0 {
		r, size := w.character(text)
		switch {
		case w.changesIfRaw(r):
			w.out.buf = fmt.Appendf(w.out.buf, "]]>&#%d;<![CDATA[", r)
		case r == '>' && w.brackets >= 2:
			w.out.add("]]><![CDATA[>")
		default:
			w.out.buf = append(w.out.buf, text[:size]...)
		}
		w.brackets++
		if r != ']' {
			w.brackets = 0
		}
		text = text[size:]
	}
}

// checkLiteral checks text for what, a place where references mean nothing.
func (w *Writer) checkLiteral(what string, text []byte) {
	for len(text) > 0 {
		r, size := w.character(text)
		text = text[size:]
		if w.changesIfRaw(r) {
			w.refuse("%s cannot hold %U", what, r)
		}
	}
}
