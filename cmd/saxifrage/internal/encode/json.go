package encode

import (
	"strconv"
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

// text adds a string.
func (j *jsonText) text(s string) {
	j.open('"')
	*j = append(appendJSONName(*j, s), '"')
}

func (j *jsonText) bytes(text []byte) {
	j.open('"')
	*j = append(appendJSON(*j, text), '"')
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
