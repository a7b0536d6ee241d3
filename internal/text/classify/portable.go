package classify

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// The 8-bit lanes of a word of marks.
const (
	textLane = 8 * iota
	valueLane
	nameLane
	crLane
	lfLane
	oddLane // controls and bytes outside ASCII, which need a closer look
)

// lanes gives each byte a 1 in each lane that marks it.
var lanes = func() (table [256]uint64) {
	for lane, marked := range map[int]string{textLane: textStops, valueLane: valueStops, nameLane: nameStops, crLane: "\r", lfLane: "\n"} {
		for _, c := range []byte(marked) {
			table[c] |= 1 << lane
		}
	}
	for c := range table {
		if c >= utf8.RuneSelf || !chars.IsChar(rune(c)) {
			table[c] |= 1 << oddLane
		}
	}
	return table
}()

// portable is the kernel in plain Go. It marks a word of text at a time.
func portable(text []byte, before uint32, m *Masks, at int) (legal, loneCR bool) {
	words := len(text) / 8
	textMask := m.Text[at:][:words]
	valueMask := m.Value[at:][:words]
	nameMask := m.Name[at:][:words]
	checked, legal := finishCharacter(text, before)
	crs, lone := byte(lanes[before>>24]>>crLane<<7), byte(0)
	for i := range words {
		w := (*[8]byte)(text[8*i:])
		marks := lanes[w[0]] | lanes[w[1]]<<1 | lanes[w[2]]<<2 | lanes[w[3]]<<3 |
			lanes[w[4]]<<4 | lanes[w[5]]<<5 | lanes[w[6]]<<6 | lanes[w[7]]<<7
		textMask[i] = byte(marks >> textLane)
		valueMask[i] = byte(marks >> valueLane)
		nameMask[i] = byte(marks >> nameLane)
		lone |= (crs>>7 | byte(marks>>crLane)<<1) &^ byte(marks>>lfLane)
		crs = byte(marks >> crLane)
		if marks>>oddLane != 0 && legal {
			checked, legal = checkCharacters(text, max(checked, 8*i), 8*i+8)
		}
	}
	return legal, lone != 0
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
