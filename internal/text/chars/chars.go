// Package chars holds the character classes of XML 1.0 and 1.1.
package chars

import (
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"
)

// IsSpace reports whether c matches S.
func IsSpace(c byte) bool {
	return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r')
}

// SkipSpace returns the index of the first byte at or after i that is not white space.
func SkipSpace(text []byte, i int) int {
	for i < len(text) && IsSpace(text[i]) {
		i++
	}
	return i
}

// AllSpace reports whether text holds nothing but white space.
func AllSpace(text []byte) bool { return SkipSpace(text, 0) == len(text) }

// TrimSpace returns text without the white space at its ends.
func TrimSpace(text []byte) []byte {
	text = text[SkipSpace(text, 0):]
	for len(text) > 0 && IsSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// BytesOf returns the bytes of s with no copy. They must only be read.
func BytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// IsChar reports whether r matches XML 1.0's Char.
func IsChar(r rune) bool {
	if r < ' ' {
		return r == '\n' || r == '\t' || r == '\r'
	}
	return r < 0xD800 || 0xE000 <= r && r <= 0xFFFD || 0x10000 <= r && r <= unicode.MaxRune
}

// IsRestricted reports whether XML 1.1 allows r as a reference only.
func IsRestricted(r rune) bool {
	return 0 < r && r < ' ' && !IsChar(r) || 0x7F <= r && r <= 0x9F && r != NextLine
}

// The line ends that XML 1.1 adds.
const (
	NextLine      = '\u0085'
	LineSeparator = '\u2028'
)

// IsPublicID reports whether c matches PubidChar.
func IsPublicID(c byte) bool {
	switch c {
	case '"', '&', '<', '>':
		return false
	case '\n', '\r', '_':
		return true
	}
	return ' ' <= c && c <= 'Z' || 'a' <= c && c <= 'z'
}

// LegalPrefix returns the length of the longest start of text that is UTF-8 and matches Char*.
func LegalPrefix(text []byte) int {
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRune(text[i:])
		if !IsChar(r) || r == utf8.RuneError && size == 1 {
			return i
		}
		i += size
	}
	return len(text)
}

// WholePrefix returns the length of text without a character that its end cuts short.
func WholePrefix(text []byte) int {
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax+1); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				return i
			}
			break
		}
	}
	return len(text)
}

// CollapseSpaces appends value to dst without spaces at its ends and with each inner run made one.
func CollapseSpaces(dst, value []byte) []byte {
	start, owed := len(dst), false
	for _, c := range value {
		if c == ' ' {
			owed = len(dst) > start
			continue
		}
		if owed {
			dst, owed = append(dst, ' '), false
		}
		dst = append(dst, c)
	}
	return dst
}

// IsVersion matches VersionNum ::= '1.' [0-9]+
func IsVersion(s string) bool {
	minor, ok := strings.CutPrefix(s, "1.")
	return ok && minor != "" && strings.Trim(minor, "0123456789") == ""
}

// NeedsReference reports whether some version of XML refuses r, or reads it as a line end, unless
// it is written as a reference.
func NeedsReference(r rune) bool {
	return r == '\r' || r == NextLine || r == LineSeparator || IsRestricted(r)
}

// Append is append for text that may grow huge. The built-in grows by a quarter, and leaves garbage
// of several times the text. Room that is never touched costs no memory.
func Append(dst, text []byte) []byte {
	return append(Grow(dst, len(text)), text...)
}

// Grow returns b with room for n more bytes, in the manner of Append.
func Grow(b []byte, n int) []byte {
	const large, huge = 1 << 20, 256 << 20
	need := len(b) + n
	switch {
	case need <= cap(b):
		return b
	case need > huge:
		need += need / 2
	case need > large:
		need *= 4
	default:
		need *= 2
	}
	return append(make([]byte, 0, need), b...)
}
