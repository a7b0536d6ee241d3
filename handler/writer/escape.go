package writer

import (
	"encoding/binary"
	"math/bits"
	"strconv"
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

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// doubtfulBytes sets the high bit in the first byte of word that may need more than copying: a
// control, one of <>&", DEL, or a part of a longer character. The bits after that one mean nothing.
func doubtfulBytes(word uint64) uint64 {
	brackets := (word | 2*eachByte) ^ '>'*eachByte
	marks := (word | 4*eachByte) ^ '&'*eachByte
	return ((word - ' '*eachByte) | (word + eachByte) | word | (brackets - eachByte) | (marks - eachByte)) & highBits
}

var isDoubtful = func() (table [256]bool) {
	for c := range table {
		table[c] = doubtfulBytes(uint64(c))&0x80 != 0
	}
	return table
}()

// skipPlain returns the index of the first doubtful byte from i on, or the length of text.
func skipPlain(text []byte, i int) int {
	for ; i+8 <= len(text); i += 8 {
		if found := doubtfulBytes(binary.LittleEndian.Uint64(text[i : i+8])); found != 0 {
			return i + bits.TrailingZeros64(found)/8
		}
	}
	for i < len(text) && !isDoubtful[text[i]] {
		i++
	}
	return i
}

// isPlain reports whether text has no doubtful byte. Words that overlap spare it a loop over the last few.
func isPlain(text []byte) bool {
	n := len(text)
	switch {
	case n >= 8:
		found := doubtfulBytes(binary.LittleEndian.Uint64(text[n-8:]))
		for ; len(text) > 8; text = text[8:] {
			found |= doubtfulBytes(binary.LittleEndian.Uint64(text))
		}
		return found == 0
	case n >= 4:
		return doubtfulBytes(uint64(binary.LittleEndian.Uint32(text))<<32|uint64(binary.LittleEndian.Uint32(text[n-4:]))) == 0
	}
	return n == 0 || !isDoubtful[text[0]] && !isDoubtful[text[n/2]] && !isDoubtful[text[n-1]]
}

// skipLetters passes over characters of two or three bytes that every version of XML takes as they are.
func skipLetters(text []byte, i int) int {
	for i+1 < len(text) && text[i+1]&0xC0 == 0x80 {
		switch c := text[i]; {
		case 0xC3 <= c && c <= 0xDF:
			i += 2
		case (c == 0xE1 || 0xE3 <= c && c <= 0xEC) && i+2 < len(text) && text[i+2]&0xC0 == 0x80:
			i += 3
		default:
			return i
		}
	}
	return i
}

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
	from := 0 // the bytes between from and i need no change, and are not yet written
	for i := skipPlain(text, 0); i < len(text); i = skipPlain(text, i) {
		c := text[i]
		switch {
		case c >= utf8.RuneSelf:
			if next := skipLetters(text, i); next > i {
				i = next
				continue
			}
		case table[c] != "":
			w.out.buf = append(append(w.out.buf, text[from:i]...), table[c]...)
			i++
			from = i
			continue
		case c == '\n' && !w.singleLine, c == '\t', c == '"':
			i++
			continue
		}
		r, size := w.character(text[i:])
		if r == '\n' || chars.NeedsReference(r) {
			w.out.buf = appendReference(append(w.out.buf, text[from:i]...), r)
			from = i + size
		}
		i += size
	}
	w.out.buf = append(w.out.buf, text[from:]...)
}

func appendReference(b []byte, r rune) []byte {
	return append(strconv.AppendInt(append(b, "&#"...), int64(r), 10), ';')
}

func (w *Writer) cdata(text []byte) {
	for len(text) > 0 {
		size := skipPlain(text, 0)
		if size == 0 {
			size = w.cdataCharacter(text)
		} else {
			w.out.buf = append(w.out.buf, text[:size]...)
		}
		for _, c := range text[max(size-2, 0):size] {
			w.brackets++
			if c != ']' {
				w.brackets = 0
			}
		}
		text = text[size:]
	}
}

func (w *Writer) cdataCharacter(text []byte) (size int) {
	r, size := w.character(text)
	switch {
	case w.changesIfRaw(r):
		w.out.add("]]>")
		w.out.buf = appendReference(w.out.buf, r)
		w.out.add("<![CDATA[")
	case r == '>' && w.brackets >= 2:
		w.out.add("]]><![CDATA[>")
	default:
		w.out.buf = append(w.out.buf, text[:size]...)
	}
	return size
}

// checkLiteral checks text for what, a place where references mean nothing.
func (w *Writer) checkLiteral(what string, text []byte) {
	for i := skipPlain(text, 0); i < len(text); i = skipPlain(text, i) {
		r, size := w.character(text[i:])
		if w.changesIfRaw(r) {
			w.refuse("%s cannot hold %U", what, r)
		}
		i += size
	}
}
