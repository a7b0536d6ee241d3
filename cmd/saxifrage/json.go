package main

import (
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// jsonText builds JSON from left to right, and puts in the commas.
type jsonText []byte

func (j *jsonText) separate() {
	if n := len(*j); n > 0 && (*j)[n-1] != '{' && (*j)[n-1] != '[' && (*j)[n-1] != ':' {
		*j = append(*j, ',')
	}
}

// open starts an object or an array.
func (j *jsonText) open(bracket byte) {
	j.separate()
	*j = append(*j, bracket)
}

func (j *jsonText) close(bracket byte) { *j = append(*j, bracket) }

func (j *jsonText) key(name string) *jsonText {
	j.text(name)
	*j = append(*j, ':')
	return j
}

// text adds a string. Whatever is not graphic is escaped, so the result is safe on a terminal.
func (j *jsonText) text(s string) {
	j.open('"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			*j = append(*j, '\\', byte(r))
		case r == '\n':
			*j = append(*j, `\n`...)
		case r == '\t':
			*j = append(*j, `\t`...)
		case unicode.IsGraphic(r):
			*j = utf8.AppendRune(*j, r)
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				*j = fmt.Appendf(*j, `\u%04x`, unit)
			}
		}
	}
	j.close('"')
}

func (j *jsonText) number(name string, n int64) { *j = strconv.AppendInt(*j.key(name), n, 10) }

// optional adds a member unless its value is empty.
func (j *jsonText) optional(name, value string) {
	if value != "" {
		j.key(name).text(value)
	}
}

// flag adds a member if it is true.
func (j *jsonText) flag(name string, set bool) {
	if set {
		*j = append(*j.key(name), "true"...)
	}
}
