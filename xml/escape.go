package xml

import (
	"encoding/binary"
	"io"
	"math/bits"
	"unicode/utf8"
	"unsafe"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// escapes has what is written for each ASCII character that cannot stand as it is.
var escapes = func() (table [utf8.RuneSelf]string) {
	for c := range ' ' {
		table[c] = string(utf8.RuneError)
	}
	table['"'], table['\''] = "&#34;", "&#39;"
	table['&'], table['<'], table['>'] = "&amp;", "&lt;", "&gt;"
	table['\t'], table['\n'], table['\r'] = "&#x9;", "&#xA;", "&#xD;"
	return table
}()

// EscapeText writes s to w, escaped to stand in text or in an attribute's value.
func EscapeText(w io.Writer, s []byte) error {
	const chunkSize = 16 << 10
	var escaped []byte
	for {
		plain := plainPrefix(s, false)
		if plain == len(s) {
			_, err := w.Write(s)
			return err
		}
		size := len(s)
		if size > chunkSize {
			size = chars.WholePrefix(s[:chunkSize])
		}
		escaped = appendEscaped(escaped[:0], s[:size], false)
		if _, err := w.Write(escaped); err != nil || size == len(s) {
			return err
		}
		s = s[size:]
	}
}

// Escape is [EscapeText] without the error.
func Escape(w io.Writer, s []byte) { _ = EscapeText(w, s) }

// stringOf returns b, which must never be written again, as a string.
func stringOf(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

const maxShortText = 16

// appendEscaped appends text, with U+FFFD for each character that XML cannot hold.
func appendEscaped(to, text []byte, keepsLineFeeds bool) []byte {
	if len(text) <= maxShortText && cap(to)-len(to) >= maxShortText {
		// Checking and copying a short text in one loop spares two calls.
		room, i := to[len(to):][:len(text)], 0
		for ; i < len(text) && isPlain[text[i]]; i++ {
			room[i] = text[i]
		}
		to, text = to[:len(to)+i], text[i:]
		if len(text) == 0 {
			return to
		}
	}
	for {
		plain := plainPrefix(text, keepsLineFeeds)
		to = append(to, text[:plain]...)
		text = text[plain:]
		if len(text) == 0 {
			return to
		}
		c, size := utf8.DecodeRune(text)
		if c < utf8.RuneSelf {
			to = append(to, escapes[c]...)
		} else {
			to = utf8.AppendRune(to, utf8.RuneError)
		}
		text = text[size:]
	}
}

// plainPrefix returns how many bytes at the start of text need no escape.
func plainPrefix(text []byte, keepsLineFeeds bool) int {
	for i := 0; ; {
		for i+8 <= len(text) {
			if found := doubtfulBytes(binary.LittleEndian.Uint64(text[i:])); found != 0 {
				i += bits.TrailingZeros64(found) / 8
				break
			}
			i += 8
		}
		for i < len(text) && isPlain[text[i]] {
			i++
		}
		for i < len(text) && text[i] >= utf8.RuneSelf {
			r, size := utf8.DecodeRune(text[i:])
			if size == 1 || r == 0xFFFE || r == 0xFFFF {
				return i
			}
			i += size
		}
		switch {
		case i == len(text):
			return i
		case isPlain[text[i]], text[i] == '\n' && keepsLineFeeds:
			i++
		default:
			return i
		}
	}
}

// isPlain marks the ASCII characters that need no escape.
var isPlain = func() (table [256]bool) {
	for c := range escapes {
		table[c] = escapes[c] == ""
	}
	return table
}()

// doubtfulBytes sets the high bit in the first byte of word that is not plain. The bits after that one mean nothing.
func doubtfulBytes(word uint64) uint64 {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	// "&" and "'" differ only in their lowest bit, and "<" and ">" in the next.
	quote := word ^ ones*'"'
	ampersand := (word | ones) ^ ones*'\''
	bracket := (word | 2*ones) ^ ones*'>'
	return (word | (word - ones*' ') | (quote - ones) | (ampersand - ones) | (bracket - ones)) & highs
}
