package main

import (
	"encoding/binary"
	"strconv"
	"sync"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// needsCare is true for the bytes that a quoted string may not be able to hold as they are.
var needsCare = func() (table [256]bool) {
	for c := range table {
		table[c] = c < ' ' || c >= 0x7F || c == '"' || c == '\\'
	}
	return table
}()

// plainPrefix returns how many bytes at the start of text need no care.
func plainPrefix[Text string | []byte](text Text) int {
	for i := range len(text) {
		if needsCare[text[i]] {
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
		marks, slashes := word^'"'*eachByte, word^'\\'*eachByte
		if ((word-' '*eachByte)|(word+eachByte)|word|(marks-eachByte)|(slashes-eachByte))&(0x80*eachByte) != 0 {
			break
		}
	}
	return n + plainPrefix(text[n:])
}

// graphicBits has a bit for each graphic character below U+10000. Searching Unicode's tables is slow.
var graphicBits = sync.OnceValue(func() *[1 << 10]uint64 {
	bits := new([1 << 10]uint64)
	for _, table := range unicode.GraphicRanges {
		for _, span := range table.R16 {
			for r := int(span.Lo); r <= int(span.Hi); r += int(span.Stride) {
				bits[r/64] |= 1 << (r % 64)
			}
		}
	}
	return bits
})

func isGraphic(r rune) bool {
	if r > 0xFFFF {
		return unicode.IsGraphic(r)
	}
	return graphicBits()[r/64]&(1<<(r%64)) != 0
}

// appendInside appends text as the inside of a quoted string. Whatever is not graphic goes through
// spell, so the result is safe on a terminal.
func appendInside(b, text []byte, spell func(b []byte, r rune) []byte) []byte {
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
		case isGraphic(r):
			b = utf8.AppendRune(b, r)
		default:
			b = spell(b, r)
		}
		text = text[n+size:]
	}
}

func appendJSONInside(b, text []byte) []byte { return appendInside(b, text, spellForJSON) }

func spellForJSON(b []byte, r rune) []byte {
	const hex = "0123456789abcdef"
	var units [2]uint16
	for _, u := range utf16.AppendRune(units[:0], r) {
		b = append(b, '\\', 'u', hex[u>>12], hex[u>>8&15], hex[u>>4&15], hex[u&15])
	}
	return b
}

// appendJSONName is appendJSONInside for a string.
func appendJSONName(b []byte, name string) []byte {
	if plainPrefix(name) == len(name) {
		return append(b, name...)
	}
	return appendJSONInside(b, []byte(name))
}

// appendQuoted appends text as a Go string literal.
func appendQuoted(b, text []byte) []byte {
	return append(appendInside(append(b, '"'), text, spellForGo), '"')
}

func spellForGo(b []byte, r rune) []byte {
	var quoted [12]byte
	spelled := strconv.AppendQuoteRuneToGraphic(quoted[:0], r)
	return append(b, spelled[1:len(spelled)-1]...)
}

// appendPrintable spells out the characters of text that a terminal would act on.
func appendPrintable(b []byte, text string) []byte {
	if plainPrefix(text) == len(text) {
		return append(b, text...)
	}
	for _, r := range text {
		if isGraphic(r) {
			b = utf8.AppendRune(b, r)
		} else {
			b = spellForGo(b, r)
		}
	}
	return b
}

func printable(text string) string { return string(appendPrintable(nil, text)) }
