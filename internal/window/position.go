package window

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// A place is an index of Text with its position in the entity.
type place struct {
	index                int
	Line, Column, Offset int64
	afterCR              bool // an LF here ends no further line
}

// Position returns the line, column and source offset of Text[i]. Lines are counted only here,
// from the place last asked for.
func (w *Window) Position(i int) (line, column, offset int64) {
	p := w.place(i)
	return p.Line, p.Column, p.Offset
}

func (w *Window) place(i int) place {
	if i < w.cursor.index {
		w.retreat(i)
	}
	p := &w.cursor
	if passed := w.Text[p.index:i]; len(passed) > 0 {
		lines, hasCR := countLines(passed, p.afterCR)
		p.Line += lines
		p.Offset += w.sourceLen(p.index, i)
		if lines > 0 || p.afterCR && passed[0] == '\n' {
			p.Column, passed = 1, passed[lineStart(passed, hasCR):]
		}
		p.Column += countCharacters(passed)
		p.index, p.afterCR = i, w.Text[i-1] == '\r'
	}
	return *p
}

// retreat moves the cursor back to i, or to the start of i's line if the column cannot be told otherwise.
func (w *Window) retreat(i int) {
	p := &w.cursor
	if passed := w.Text[i:p.index]; lineStart(passed, true) == 0 {
		p.Column -= countCharacters(passed)
	} else {
		i, p.Column = lineStart(w.Text[:i], true), 1
	}
	if i == 0 {
		*p = w.base
		return
	}
	p.afterCR = w.Text[i-1] == '\r'
	lines, _ := countLines(w.Text[i:p.index], p.afterCR)
	p.Line -= lines
	p.Offset -= w.sourceLen(i, p.index)
	p.index = i
}

func lineStart(text []byte, hasCR bool) int {
	start := bytes.LastIndexByte(text, '\n') + 1
	if hasCR {
		start += bytes.LastIndexByte(text[start:], '\r') + 1
	}
	return start
}

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// countLines counts the line ends in text, which is not empty. CR LF is one.
func countLines(text []byte, afterCR bool) (lines int64, hasCR bool) {
	n := bytes.Count(text, []byte{'\n'})
	if afterCR && text[0] == '\n' {
		n--
	}
	if hasCR = bytes.IndexByte(text, '\r') >= 0; hasCR {
		n += countLoneCRs(text)
	}
	return int64(n), hasCR
}

func countLoneCRs(text []byte) int {
	n := 0
	for ; len(text) > 8; text = text[8:] {
		here, next := binary.LittleEndian.Uint64(text), binary.LittleEndian.Uint64(text[1:])
		if lone := nonZero(next^'\n'*eachByte) &^ nonZero(here^'\r'*eachByte); lone != 0 {
			n += bits.OnesCount64(lone)
		}
	}
	for i, c := range text {
		if c == '\r' && (i+1 == len(text) || text[i+1] != '\n') {
			n++
		}
	}
	return n
}

// nonZero sets the top bit of each byte of w that is not zero, and clears the rest.
func nonZero(w uint64) uint64 { return (w&^highBits + 0x7F*eachByte | w) & highBits }

// countCharacters counts the bytes that start a character, so text may be cut inside one.
func countCharacters(text []byte) int64 {
	n := len(text)
	for ; len(text) >= 8; text = text[8:] {
		w := binary.LittleEndian.Uint64(text)
		n -= int((w &^ (w << 1) & highBits >> 7) * eachByte >> 56)
	}
	for _, c := range text {
		if c&0xC0 == 0x80 {
			n--
		}
	}
	return int64(n)
}

// sourceLen returns the number of source bytes behind Text[from:to].
func (w *Window) sourceLen(from, to int) int64 {
	if w.direct {
		return int64(to - from)
	}
	const evenBytes = 0x00FF00FF00FF00FF
	widths, sum := w.out.Widths[from:to], uint64(0)
	for ; len(widths) >= 8; widths = widths[8:] {
		eight := binary.LittleEndian.Uint64(widths)
		sum += (eight&evenBytes + eight>>8&evenBytes) * 0x0001000100010001 >> 48
	}
	for _, width := range widths {
		sum += uint64(width)
	}
	return int64(sum)
}
