package encode

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// mayNeedEscape is true for the bytes that a quoted string may not be able to hold as they are.
var mayNeedEscape = func() (table [256]bool) {
	for c := range table {
		table[c] = c < ' ' || c >= 0x7F || c == '"' || c == '\\'
	}
	return table
}()

// plainPrefix returns how many bytes at the start of text need no escape.
func plainPrefix[Text string | []byte](text Text) int {
	for i := range len(text) {
		if mayNeedEscape[text[i]] {
			return i
		}
	}
	return len(text)
}

// plainWords is plainPrefix for a text that may be long.
func plainWords(text []byte) (n int) {
	const eachByte = 0x0101010101010101
	for ; n+8 <= len(text); n += 8 {
		word := binary.LittleEndian.Uint64(text[n : n+8])
		quotes, slashes := word^'"'*eachByte, word^'\\'*eachByte
		if ((word-' '*eachByte)|(word+eachByte)|word|(quotes-eachByte)|(slashes-eachByte))&(0x80*eachByte) != 0 {
			break
		}
	}
	return n + plainPrefix(text[n:])
}

// appendInside appends text as the inside of a quoted string. Whatever is not graphic goes through
// escape, so the result is safe on a terminal.
func appendInside(b, text []byte, escape func(b []byte, r rune) []byte) []byte {
	for {
		n := plainWords(text)
		b = append(b, text[:n]...)
		if n == len(text) {
			return b
		}
		r, size := utf8.DecodeRune(text[n:])
		switch {
		case r == '\n':
			b = append(b, `\n`...)
		case r == '\t':
			b = append(b, `\t`...)
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case quote.IsGraphic(r):
			b = utf8.AppendRune(b, r)
		default:
			b = escape(b, r)
		}
		text = text[n+size:]
	}
}

// appendJSON appends the inside of a JSON string. All the command's JSON goes through it.
func appendJSON(b, text []byte) []byte { return appendInside(b, text, escapeForJSON) }

// appendJSONName is appendJSON for a string, which is copied only if it needs an escape.
func appendJSONName(b []byte, name string) []byte {
	if plainPrefix(name) == len(name) {
		return append(b, name...)
	}
	return appendJSON(b, []byte(name))
}

func escapeForJSON(b []byte, r rune) []byte {
	const hex = "0123456789abcdef"
	var units [2]uint16
	for _, u := range utf16.AppendRune(units[:0], r) {
		b = append(b, '\\', 'u', hex[u>>12], hex[u>>8&15], hex[u>>4&15], hex[u&15])
	}
	return b
}

// appendQuoted appends text as a Go string literal.
func appendQuoted(b, text []byte) []byte {
	b = append(b, '"')
	b = appendInside(b, text, escapeForGo)
	return append(b, '"')
}

func escapeForGo(b []byte, r rune) []byte { return appendPrintable(b, string(r)) }

func appendPrintable(b []byte, text string) []byte {
	if plainPrefix(text) == len(text) {
		return append(b, text...)
	}
	return quote.AppendEscaped(b, text, quote.IsGraphic)
}

// AppendPrintableName appends a name as it is written, and safe on a terminal.
func AppendPrintableName(b []byte, prefix, local string) []byte {
	if prefix != "" {
		b = append(appendPrintable(b, prefix), ':')
	}
	return appendPrintable(b, local)
}

// DeclarationName returns the name of the attribute that declares ns.
func DeclarationName(ns handler.Namespace) string {
	if ns.Prefix == "" {
		return "xmlns"
	}
	return "xmlns:" + ns.Prefix
}
