// Package classify makes one pass over UTF-8 text. It marks the bytes at which the lexer's
// scanners must stop, and checks that the text holds only legal XML characters.
package classify

import (
	"encoding/binary"
	"math/bits"
	"strings"
)

// The bytes that each mask marks. Within a set no two share a low nibble, which lets a kernel
// test for all of them with one shuffle. That is why CR is no name stop: the lexer takes a name
// stop as a guess and checks it.
const (
	textStops  = "<>&\r"
	valueStops = "\"'<&\t\n\r"
	nameStops  = " \t\n/>="
)

// blockSize is the unit in which kernels take text.
const blockSize = 32

// overhang is how far past a text's end its masks have bits, which mean nothing.
const overhang = 384

// A Mask has one bit for each byte of a text, lowest bit first.
type Mask []byte

// Reach is the number of bytes that Near is sure to see.
const Reach = 56

// Near returns the distance from i to the next marked byte, or Reach if there is none so near.
func (m Mask) Near(i int) int { return bits.TrailingZeros64(m.from(i) | 1<<Reach) }

// from returns the bits from i on. The load is unaligned so that no branch depends on where a word of
// the mask ends.
func (m Mask) from(i int) uint64 {
	at := uint(i) / 8
	return binary.LittleEndian.Uint64(m[at:at+8:at+8]) >> (uint(i) % 8)
}

// Next returns the index of the first marked byte from i on, or end or more if none is before end.
func (m Mask) Next(i, end int) int {
	if i >= end {
		return i
	}
	if n := m.Near(i); n < Reach {
		return i + n
	}
	for at := (i + Reach) / 8; at*8 < end; at += 8 {
		if word := binary.LittleEndian.Uint64(m[at : at+8 : at+8]); word != 0 {
			return at*8 + bits.TrailingZeros64(word)
		}
	}
	return end
}

// Stops marks the bytes at which a text, an attribute value and a name may end.
type Stops struct{ Text, Value, Name Mask }

// TabsAndLineFeeds returns a bit for each of those among the n bytes from i on, or among Reach if
// that is less. They are the stops that values and names share.
func (s *Stops) TabsAndLineFeeds(i, n int) uint64 {
	return s.Value.from(i) & s.Name.from(i) & (1<<(min(n, Reach)&63) - 1)
}

// Masks holds the stops of one text.
type Masks struct {
	Stops

	// LoneCR is set once a CR is seen that no LF follows. Until then, counting LFs counts lines.
	LoneCR bool

	tail [blockSize]byte // here so that it need not be allocated
}

// Extend extends the masks from text[:from] to all of text, and reports whether the added part is
// legal. The first part must be legal and end with a whole character.
func (m *Masks) Extend(text []byte, from int) bool {
	return m.markWith(kernels[len(kernels)-1], text, from)
}

// A kernelFunc marks whole blocks of text, from byte at of each mask on. Before holds the bytes
// that precede text, the nearest highest. What the end cuts short, a character or CR LF, is not judged yet.
type kernelFunc func(text []byte, before uint32, m *Masks, at int) (legal, loneCR bool)

func (m *Masks) markWith(run kernelFunc, text []byte, from int) bool {
	m.grow(len(text))
	from &^= 7
	whole := from + (len(text)-from)&^(blockSize-1)
	legal, loneCR := true, false
	if whole > from {
		legal, loneCR = run(text[from:whole], bytesBefore(text, from), m, from/8)
	}

	// The padding shows up a character that is cut short, but not a CR that is last for now.
	copy(m.tail[:], padding)
	copy(m.tail[:], text[whole:])
	tailLegal, tailLoneCR := run(m.tail[:], bytesBefore(text, whole), m, whole/8)
	m.LoneCR = m.LoneCR || loneCR || tailLoneCR
	return legal && tailLegal
}

var padding = strings.Repeat("\n", blockSize)

func bytesBefore(text []byte, i int) uint32 {
	if i == 0 {
		return 0
	}
	return binary.LittleEndian.Uint32(text[i-4:])
}

func (m *Masks) grow(textLen int) {
	need := (textLen + blockSize + overhang) / 8
	if need <= len(m.Text) {
		return
	}
	size := 3 * need
	all := make(Mask, 3*size)
	for i, mask := range [...]*Mask{&m.Text, &m.Value, &m.Name} {
		part := all[i*size : (i+1)*size : (i+1)*size]
		copy(part, *mask)
		*mask = part
	}
}

// Drop follows a text of textLen bytes that loses its first n, a multiple of 8.
func (m *Masks) Drop(n, textLen int) {
	for _, mask := range [...]Mask{m.Text, m.Value, m.Name} {
		copy(mask, mask[n/8:textLen/8+1])
	}
}
