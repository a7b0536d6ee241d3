// Package quote makes a document's text fit for a diagnostic: short, and free of control characters.
package quote

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	mostBytes     = 80
	mostPathBytes = 400
)

// Text clips s and puts it in quotation marks.
func Text[T string | []byte](s T) string { return strconv.Quote(clip(s, mostBytes)) }

// Name clips a name.
func Name[T string | []byte](s T) string { return Escape(clip(s, mostBytes)) }

// Tag clips an element's name and puts it in angle brackets.
func Tag[T string | []byte](s T) string { return "<" + Name(s) + ">" }

// Path clips a system identifier, or a message that holds one.
func Path(s string) string { return Escape(clip(s, mostPathBytes)) }

func clip[T string | []byte](s T, most int) string {
	if len(s) <= most {
		return string(s)
	}
	for most > 0 && !utf8.RuneStart(s[most]) {
		most--
	}
	return string(s[:most]) + "…"
}

// Escape spells out, as Go does, what a terminal would not show as text.
func Escape(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if unicode.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			b.WriteString(s[:size])
		} else {
			quoted := strconv.Quote(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		}
		s = s[size:]
	}
	return b.String()
}

// List joins the first few of items as a choice: "a, b or c".
func List(items []string, show func(string) string) string {
	const most = 12
	var b strings.Builder
	for i, item := range items[:min(len(items), most)] {
		if i == len(items)-1 && i > 0 {
			b.WriteString(" or ")
		} else if i > 0 {
			b.WriteString(", ")
		}
		b.WriteString(show(item))
	}
	if len(items) > most {
		b.WriteString(" or others")
	}
	return b.String()
}
