package window

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/classify"
)

// A Place is a position in an entity.
type Place struct{ Line, Column, Offset int64 }

// A SavedTag is what is kept of an open start tag once it has left the window. All but its place is
// there only with Env.TracksTags.
type SavedTag struct {
	Place
	Size      int64  // of its source
	Digest    uint32 // of its source
	Text      []byte // nil if there was no room
	TextSoFar int    // the size of its text and of the outer tags'
}

// A place is an index of Text with its position in the entity.
type place struct {
	index int
	Place
	afterCR bool // an LF here ends no further line
}

// Position returns the line, column and source offset of Text[i]. Lines are counted only here,
// from the place last asked for.
func (w *Window) Position(i int) (line, column, offset int64) {
	if p := &w.cursor; i != p.index {
		if n := i - p.index; !w.direct || n < 0 || n > shortMove || !w.moveByStops(i) {
			w.place(i)
		}
	}
	return w.cursor.Line, w.cursor.Column, w.cursor.Offset
}

// ExcerptReach is how many bytes on each side of its position an error may show.
const ExcerptReach = 50

// Before returns the last ExcerptReach bytes of text before index i.
func (w *Window) Before(i int) string {
	if i >= ExcerptReach {
		return string(w.Text[i-ExcerptReach : i])
	}
	text := w.Preceding + string(w.Text[:i])
	return text[max(0, len(text)-ExcerptReach):]
}

// shortMove is the distance below which a call to count lines costs more than it saves.
const shortMove = 512

// moveByStops moves the cursor forward to i, if counting line feeds is enough to count the lines.
func (w *Window) moveByStops(i int) (moved bool) {
	p := &w.cursor
	if p.afterCR || w.Stops.LoneCR || w.Text[i-1] == '\r' {
		return false
	}
	from := p.index // of the characters that add to the column
	for at := p.index; at < i; at += classify.Reach {
		for found := w.Stops.TabsAndLineFeeds(at, i-at); found != 0; found &= found - 1 {
			if next := at + bits.TrailingZeros64(found); w.Text[next] == '\n' {
				p.Line++
				p.Column = 1
				from = next + 1
			}
		}
	}
	p.Column += countCharacters(w.Text[from:i])
	p.Offset += int64(i - p.index)
	p.index = i
	return true
}

func (w *Window) place(i int) place {
	if i < w.cursor.index {
		w.retreat(i)
	}
	p := &w.cursor
	if passed := w.Text[p.index:i]; len(passed) > 0 {
		lines := w.countLines(passed, p.afterCR)
		p.Line += lines
		p.Offset += w.sourceLen(p.index, i)
		if lines > 0 || p.afterCR && passed[0] == '\n' {
			p.Column, passed = 1, passed[lineStart(passed):]
		}
		p.Column += countCharacters(passed)
		p.index, p.afterCR = i, w.Text[i-1] == '\r'
	}
	return *p
}

// retreat moves the cursor back to i, or to the start of i's line if the column cannot be told otherwise.
func (w *Window) retreat(i int) {
	p := &w.cursor
	if passed := w.Text[i:p.index]; lineStart(passed) == 0 {
		p.Column -= countCharacters(passed)
	} else {
		i, p.Column = lineStart(w.Text[:i]), 1
	}
	if i == 0 {
		*p = w.base
		return
	}
	p.afterCR = w.Text[i-1] == '\r'
	p.Line -= w.countLines(w.Text[i:p.index], p.afterCR)
	p.Offset -= w.sourceLen(i, p.index)
	p.index = i
}

func lineStart(text []byte) int {
	i := len(text)
	for i > 0 && text[i-1] != '\n' && text[i-1] != '\r' {
		i--
	}
	return i
}

// countLines counts the line ends in text, which is not empty. CR LF is one.
func (w *Window) countLines(text []byte, afterCR bool) int64 {
	n := bytes.Count(text, []byte{'\n'})
	if afterCR && text[0] == '\n' {
		n--
	}
	if w.Stops.LoneCR {
		n += bytes.Count(text, []byte{'\r'}) - bytes.Count(text, []byte("\r\n"))
	} else if text[len(text)-1] == '\r' {
		n++
	}
	return int64(n)
}

func countCharacters(text []byte) int64 { return int64(charset.CountCharacters(text)) }

// sourceLen returns the number of source bytes behind Text[from:to].
func (w *Window) sourceLen(from, to int) int64 {
	if w.direct {
		return int64(to - from)
	}
	if w.measurer != nil && !w.checksEachCharacter() {
		return int64(w.measurer.SourceLen(w.Text[from:to]))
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
