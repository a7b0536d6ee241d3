package xml

import (
	"encoding/binary"
	"io"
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

// bytesOf returns the bytes of s, which must only be read.
func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// appendEscaped appends text, with U+FFFD for each character that XML cannot hold.
func appendEscaped(to, text []byte, keepsLineFeeds bool) []byte {
	for {
		plain := plainPrefix(text, keepsLineFeeds)
		to = append(to, text[:plain]...)
		if text = text[plain:]; len(text) == 0 {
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
	i := 0
	for i < len(text) {
		if i+8 <= len(text) && isPlainWord(binary.LittleEndian.Uint64(text[i:])) {
			i += 8
			continue
		}
		for end := min(i+8, len(text)); i < end; {
			c := text[i]
			if c < utf8.RuneSelf {
				if escapes[c] != "" && (c != '\n' || !keepsLineFeeds) {
					return i
				}
				i++
				continue
			}
			r, size := utf8.DecodeRune(text[i:])
			if size == 1 || r == 0xFFFE || r == 0xFFFF {
				return i
			}
			i += size
		}
	}
	return i
}

// isPlainWord reports whether eight bytes are all ASCII, and none needs an escape.
func isPlainWord(word uint64) bool {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	below := func(word uint64, c byte) uint64 { return (word - ones*uint64(c)) &^ word }
	// "&" and "'" differ only in their lowest bit, and "<" and ">" in the next.
	quotes := below(word^(ones*'"'), 1) | below((word|ones)^(ones*'\''), 1)
	brackets := below((word|2*ones)^(ones*'>'), 1)
	return (word|below(word, ' ')|quotes|brackets)&highs == 0
}
