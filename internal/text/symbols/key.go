package symbols

import "encoding/binary"

// KeySize is the number of a name's bytes that are compared as words.
const KeySize = 16

// A Head is the text at the start of a name.
type Head = [KeySize]byte

// A Key is a name's first KeySize bytes, padded with zeros, and its size.
type Key struct {
	low, high uint64
	size      int
}

// keyMasks has, for each size, ones in the bytes of a Head that belong to the name.
var keyMasks = func() (masks [64][2]uint64) {
	for n := range masks {
		masks[n] = [2]uint64{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

// KeyOf returns the key of the name of size bytes, less than 64, that text starts with.
func KeyOf(text *Head, size int) Key {
	mask := &keyMasks[size&63]
	return Key{binary.LittleEndian.Uint64(text[:]) & mask[0], binary.LittleEndian.Uint64(text[8:]) & mask[1], size}
}

const patternSize = 32

// A PatternText is as much text as a Pattern can hold.
type PatternText = [patternSize]byte

// A Pattern is a name with the markup around it, to be compared with text a word at a time.
type Pattern struct {
	Size         int
	words, masks [patternSize / 8]uint64
}

// NewPattern returns a pattern for the text of before, name and after. If that is too long, the
// pattern matches nothing.
func NewPattern(before string, name []byte, after string) (p Pattern) {
	var text, mask PatternText
	p.Size = len(before) + len(name) + len(after)
	if p.Size > patternSize {
		p.words[0] = 1
		return p
	}
	copy(text[copy(text[:], before):], name)
	copy(text[p.Size-len(after):], after)
	for i := range p.Size {
		mask[i] = 0xFF
	}
	for i := range p.words {
		p.words[i], p.masks[i] = binary.LittleEndian.Uint64(text[8*i:]), binary.LittleEndian.Uint64(mask[8*i:])
	}
	return p
}

// Matches reports whether text starts with the pattern.
func (p *Pattern) Matches(text *PatternText) bool {
	difference := binary.LittleEndian.Uint64(text[:])&p.masks[0] ^ p.words[0] |
		(binary.LittleEndian.Uint64(text[8:])&p.masks[1] ^ p.words[1])
	if p.Size > 16 {
		difference |= binary.LittleEndian.Uint64(text[16:])&p.masks[2] ^ p.words[2] |
			(binary.LittleEndian.Uint64(text[24:])&p.masks[3] ^ p.words[3])
	}
	return difference == 0
}
