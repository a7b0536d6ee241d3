// Package charset detects an entity's encoding and transcodes it to UTF-8, strictly, keeping
// count of the source bytes behind each character.
package charset

import (
	"encoding/binary"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

// Output is decoded text.
type Output struct {
	Text   []byte
	Widths []byte // for the first byte of each character of Text, its length in the source; else 0
}

// Put appends r, which took width bytes of source.
func (o *Output) Put(r rune, width int) {
	o.Text = utf8.AppendRune(o.Text, r)
	o.Widths = append(o.Widths, byte(width))
	for len(o.Widths) < len(o.Text) {
		o.Widths = append(o.Widths, 0)
	}
}

// Clear empties o and keeps its memory.
func (o *Output) Clear() { o.Text, o.Widths = o.Text[:0], o.Widths[:0] }

// room returns o's slices with at least n bytes added, and the index of the first.
func (o *Output) room(n int) (text, widths []byte, at int) {
	at = len(o.Text)
	return slices.Grow(o.Text, n)[:at+n], slices.Grow(o.Widths, n)[:at+n], at
}

// A Decoder transcodes one entity.
type Decoder interface {
	// Decode appends the characters that src starts with. It stops before a character that is
	// cut short, or before undecodable bytes, whose number it then returns as bad.
	Decode(out *Output, src []byte) (used, bad int)
}

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// copyASCII moves the ASCII that src starts with.
func copyASCII(out *Output, src []byte) int {
	n := 0
	for n+8 <= len(src) && binary.LittleEndian.Uint64(src[n:])&highBits == 0 {
		out.Widths = binary.LittleEndian.AppendUint64(out.Widths, eachByte)
		n += 8
	}
	for n < len(src) && src[n] < utf8.RuneSelf {
		out.Widths = append(out.Widths, 1)
		n++
	}
	out.Text = append(out.Text, src[:n]...)
	return n
}

type utf8Decoder struct{}

func (utf8Decoder) Decode(out *Output, src []byte) (used, bad int) {
	for {
		used += copyASCII(out, src[used:])
		if !utf8.FullRune(src[used:]) {
			return used, 0
		}
		r, size := utf8.DecodeRune(src[used:])
		if size == 1 {
			return used, brokenLen(src[used:])
		}
		out.Put(r, size)
		used += size
	}
}

// brokenLen returns the length of the unfinished character, or the stray byte, that src starts with.
func brokenLen(src []byte) int {
	n := 1
	for !utf8.FullRune(src[:n]) && !utf8.FullRune(src[:n+1]) {
		n++
	}
	return n
}

// A byteTable decodes an encoding of one byte a character.
type byteTable struct {
	runes      [256]rune // utf8.RuneError where there is none
	keepsASCII bool
}

func (t *byteTable) Decode(out *Output, src []byte) (used, bad int) {
	for ; ; used++ {
		if t.keepsASCII {
			used += copyASCII(out, src[used:])
		}
		if used == len(src) {
			return used, 0
		}
		r := t.runes[src[used]]
		if r == utf8.RuneError {
			return used, 1
		}
		out.Put(r, 1)
	}
}

type utf16Decoder struct{ bigEndian bool }

func (d utf16Decoder) unit(src []byte) rune {
	if d.bigEndian {
		return rune(binary.BigEndian.Uint16(src))
	}
	return rune(binary.LittleEndian.Uint16(src))
}

func (d utf16Decoder) Decode(out *Output, src []byte) (used, bad int) {
	text, widths, at := out.room(len(src)/2*3 + utf8.UTFMax)
	for used+2 <= len(src) {
		if four, ok := d.fourASCII(src[used:]); ok {
			binary.LittleEndian.PutUint32(text[at:], four)
			binary.LittleEndian.PutUint32(widths[at:], 0x02020202)
			at, used = at+4, used+8
			continue
		}
		r, width := d.unit(src[used:]), 2
		if utf16.IsSurrogate(r) {
			if r < 0xDC00 && used+4 > len(src) {
				break
			}
			if r >= 0xDC00 || d.unit(src[used+2:])&0xFC00 != 0xDC00 {
				bad = 2
				break
			}
			r, width = utf16.DecodeRune(r, d.unit(src[used+2:])), 4
		}
		binary.LittleEndian.PutUint32(widths[at:], uint32(width))
		at += utf8.EncodeRune(text[at:], r)
		used += width
	}
	out.Text, out.Widths = text[:at], widths[:at]
	return used, bad
}

// fourASCII packs the next four units into a word, if all are ASCII.
func (d utf16Decoder) fourASCII(src []byte) (uint32, bool) {
	if len(src) < 8 {
		return 0, false
	}
	w := binary.LittleEndian.Uint64(src)
	if d.bigEndian {
		w = w>>8 | w<<56
	}
	pairs := (w | w>>8) & 0x0000FFFF0000FFFF
	return uint32(pairs | pairs>>16), w&0xFF80FF80FF80FF80 == 0
}

// A utf32Decoder lists where in a unit its bytes stand, the most significant first.
type utf32Decoder [4]uint8

func (d utf32Decoder) Decode(out *Output, src []byte) (used, bad int) {
	for ; used+4 <= len(src); used += 4 {
		var r rune
		for _, i := range d {
			r = r<<8 | rune(src[used+int(i)])
		}
		if !utf8.ValidRune(r) {
			return used, 4
		}
		out.Put(r, 4)
	}
	return used, 0
}
