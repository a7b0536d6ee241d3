package encode

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// isPythonSpace reports whether Python's str.strip takes r away.
func isPythonSpace(r rune) bool { return unicode.IsSpace(r) || 0x1C <= r && r <= 0x1F }

// isVisibleASCII spares most texts the decoding of their ends.
func isVisibleASCII(c byte) bool { return ' ' < c && c < utf8.RuneSelf }

// stripLeft is Python's str.lstrip.
func stripLeft(text []byte) []byte {
	for len(text) > 0 && (text[0] == '\n' || text[0] == ' ') {
		text = text[1:]
	}
	if len(text) == 0 || isVisibleASCII(text[0]) {
		return text
	}
	return bytes.TrimLeftFunc(text, isPythonSpace)
}

// stripRight is Python's str.rstrip.
func stripRight(text []byte) []byte {
	if len(text) == 0 || isVisibleASCII(text[len(text)-1]) {
		return text
	}
	return bytes.TrimRightFunc(text, isPythonSpace)
}
