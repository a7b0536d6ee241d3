// Package charset detects an entity's encoding and transcodes it to UTF-8, strictly, in such a way
// that the source bytes behind any of the text can be counted.
package charset

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// A Decoder transcodes one entity.
type Decoder interface {
	// Decode appends the characters that src starts with. It stops before a character that is
	// cut short, or before undecodable bytes, whose number it then returns as bad.
	Decode(out *Output, src []byte) (used, bad int)
}

// A Measurer is a decoder whose text shows how long its source was. It writes no Widths.
type Measurer interface {
	// SourceLen returns the number of source bytes behind the characters that start in text.
	SourceLen(text []byte) int
}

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

// Reserve makes room for n more bytes of text and of widths.
func (o *Output) Reserve(n int) {
	o.Text = extend(o.Text, n)[:len(o.Text)]
	o.Widths = extend(o.Widths, n)[:len(o.Widths)]
}

// extend returns b with n more bytes, and a word to spare so that decoders may write whole words.
func extend(b []byte, n int) []byte { return chars.Grow(b, n+8)[:len(b)+n+8] }

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// CountCharacters counts the bytes that start a character, so text may be cut inside one.
func CountCharacters(text []byte) int {
	ascii := 0
	for ascii+8 <= min(len(text), 256) && binary.LittleEndian.Uint64(text[ascii:ascii+8])&highBits == 0 {
		ascii += 8 // most texts are short and plain; for long ones countStarts is quicker
	}
	characters, _ := countStarts(text[ascii:])
	return ascii + characters
}

// countStarts counts the characters that start in text, and those of them that take four bytes.
func countStarts(text []byte) (characters, long int) {
	characters = len(text)
	for len(text) >= 8 {
		if len(text) >= 64 && isASCII((*[64]byte)(text)) {
			text = text[64:]
			continue
		}
		for range min(len(text)/8, 8) {
			word := binary.LittleEndian.Uint64(text)
			characters -= countHighBits(word &^ (word << 1))
			long += countHighBits(word & (word << 1) & (word << 2) & (word << 3))
			text = text[8:]
		}
	}
	for _, c := range text {
		if !utf8.RuneStart(c) {
			characters--
		} else if c >= 0xF0 {
			long++
		}
	}
	return characters, long
}

func isASCII(b *[64]byte) bool {
	order := binary.LittleEndian
	return (order.Uint64(b[:])|order.Uint64(b[8:])|order.Uint64(b[16:])|order.Uint64(b[24:])|order.Uint64(b[32:])|order.Uint64(b[40:])|order.Uint64(b[48:])|order.Uint64(b[56:]))&highBits == 0
}

func countHighBits(word uint64) int { return int((word & highBits >> 7) * eachByte >> 56) }
