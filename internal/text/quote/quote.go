// Package quote makes a document's text fit for a diagnostic: short, and free of control characters.
package quote

import (
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

const (
	maxBytes     = 80
	maxPathBytes = 400
)

// Text clips s and puts it in quotation marks.
func Text[T string | []byte](s T) string { return strconv.Quote(clip(s, maxBytes)) }

// Name clips a name.
func Name[T string | []byte](s T) string { return Escape(clip(s, maxBytes)) }

// Tag clips an element's name and puts it in angle brackets.
func Tag[T string | []byte](s T) string { return "<" + Name(s) + ">" }

// Path clips a system identifier, or a message that holds one.
func Path(s string) string { return Escape(clip(s, maxPathBytes)) }

func clip[T string | []byte](s T, limit int) string {
	if len(s) <= limit {
		return string(s)
	}
	for limit > 0 && !utf8.RuneStart(s[limit]) {
		limit--
	}
	return string(s[:limit]) + "…"
}

// Escape spells out, as Go does, what a terminal would not show as text.
func Escape(s string) string { return string(AppendEscaped(nil, s, IsGraphic)) }

// AppendEscaped appends s, and spells out as Go does the bytes that are no UTF-8 and the characters
// that keep turns down. Printable ASCII is always kept.
func AppendEscaped(b []byte, s string, keep func(rune) bool) []byte {
	for {
		plain := 0
		for plain < len(s) && ' ' <= s[plain] && s[plain] <= '~' {
			plain++
		}
		b, s = append(b, s[:plain]...), s[plain:]
		if s == "" {
			return b
		}
		r, size := utf8.DecodeRuneInString(s)
		if keep(r) && (r != utf8.RuneError || size > 1) {
			b = append(b, s[:size]...)
		} else {
			quoted := strconv.Quote(s[:size])
			b = append(b, quoted[1:len(quoted)-1]...)
		}
		s = s[size:]
	}
}

// graphicBits has a bit for each graphic character below U+10000.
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

// IsGraphic is unicode.IsGraphic, with no search of Unicode's tables for most characters.
func IsGraphic(r rune) bool {
	if r > 0xFFFF {
		return unicode.IsGraphic(r)
	}
	return graphicBits()[r/64]&(1<<(r%64)) != 0
}

// List joins the first few of items as a choice: "a, b or c".
func List(items []string, show func(string) string) string {
	const limit = 12
	var b strings.Builder
	for i, item := range items[:min(len(items), limit)] {
		if i == len(items)-1 && i > 0 {
			b.WriteString(" or ")
		} else if i > 0 {
			b.WriteString(", ")
		}
		b.WriteString(show(item))
	}
	if len(items) > limit {
		b.WriteString(" or others")
	}
	return b.String()
}
