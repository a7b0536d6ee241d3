package classify

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/chars"
)

// lanes gives each byte a 1 in the 8-bit lane of each mask that marks it. The top lane marks the
// bytes that need a closer look: controls and those outside ASCII.
var lanes = func() (table [256]uint32) {
	for lane, stops := range []string{textStops, valueStops, nameStops} {
		for _, c := range []byte(stops) {
			table[c] |= 1 << (8 * lane)
		}
	}
	for c := range table {
		if c >= utf8.RuneSelf || !chars.IsChar(rune(c)) {
			table[c] |= 1 << 24
		}
	}
	return table
}()

// portable is the kernel in plain Go. It marks a word of text at a time.
func portable(text []byte, before uint32, m *Masks, at int) bool {
	words := len(text) / 8
	textMask, valueMask, nameMask := m.Text[at:][:words], m.Value[at:][:words], m.Name[at:][:words]
	checked, legal := finishCharacter(text, before)
	for i := range words {
		w := (*[8]byte)(text[8*i:])
		marks := lanes[w[0]] | lanes[w[1]]<<1 | lanes[w[2]]<<2 | lanes[w[3]]<<3 |
			lanes[w[4]]<<4 | lanes[w[5]]<<5 | lanes[w[6]]<<6 | lanes[w[7]]<<7
		textMask[i], valueMask[i], nameMask[i] = byte(marks), byte(marks>>8), byte(marks>>16)
		if marks>>24 != 0 && legal {
			checked, legal = checkCharacters(text, max(checked, 8*i), 8*i+8)
		}
	}
	return legal
}

// finishCharacter checks a character that starts in before, and returns where it ends in text.
func finishCharacter(text []byte, before uint32) (end int, legal bool) {
	var seam [8]byte
	binary.LittleEndian.PutUint32(seam[:], before)
	copy(seam[4:], text)
	end, legal = checkCharacters(seam[:], chars.WholePrefix(seam[:4]), 4)
	return end - 4, legal
}

// checkCharacters checks the characters that start in text[from:to], and returns where the last ends.
func checkCharacters(text []byte, from, to int) (end int, legal bool) {
	for from < to {
		r, size := utf8.DecodeRune(text[from:])
		if r == utf8.RuneError && size == 1 {
			return len(text), !utf8.FullRune(text[from:])
		}
		if !chars.IsChar(r) {
			return from, false
		}
		from += size
	}
	return from, true
}
