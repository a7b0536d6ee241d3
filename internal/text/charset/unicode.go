package charset

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"
)

type utf8Decoder struct{}

func (utf8Decoder) SourceLen(text []byte) int { return len(text) }

func (utf8Decoder) Decode(out *Output, src []byte) (used, bad int) {
	for used < len(src) && bad == 0 {
		if used+8 <= len(src) && binary.LittleEndian.Uint64(src[used:])&highBits == 0 {
			used += 8
			continue
		}
		r, size := utf8.DecodeRune(src[used:])
		if r != utf8.RuneError || size > 1 {
			used += size
			continue
		}
		if !utf8.FullRune(src[used:]) {
			break
		}
		bad = brokenLen(src[used:])
	}
	out.Text = append(out.Text, src[:used]...)
	return used, bad
}

// brokenLen returns the length of the unfinished character, or the stray byte, that src starts with.
func brokenLen(src []byte) int {
	n := 1
	for !utf8.FullRune(src[:n]) && !utf8.FullRune(src[:n+1]) {
		n++
	}
	return n
}

type utf16Decoder struct{ bigEndian bool }

func (utf16Decoder) SourceLen(text []byte) int {
	characters, pairs := countStarts(text)
	return 2 * (characters + pairs)
}

func (d utf16Decoder) unit(src []byte) rune {
	if d.bigEndian {
		return rune(binary.BigEndian.Uint16(src))
	}
	return rune(binary.LittleEndian.Uint16(src))
}

func (d utf16Decoder) Decode(out *Output, src []byte) (used, bad int) {
	at := len(out.Text)
	text := extend(out.Text, len(src)/2*3)
	for used+2 <= len(src) {
		r := d.unit(src[used:])
		if r < utf8.RuneSelf {
			n := d.copyASCII(text[at:], src[used:])
			at += n
			used += 2 * n
			continue
		}
		if utf16.IsSurrogate(r) {
			if r < 0xDC00 && used+4 > len(src) {
				break
			}
			if r >= 0xDC00 || d.unit(src[used+2:])&0xFC00 != 0xDC00 {
				bad = 2
				break
			}
			r = utf16.DecodeRune(r, d.unit(src[used+2:]))
			used += 2
		}
		at += utf8.EncodeRune(text[at:], r)
		used += 2
	}
	out.Text = text[:at]
	return used, bad
}

// copyASCII narrows the ASCII that src starts with, and returns how many characters that is.
func (d utf16Decoder) copyASCII(text, src []byte) int {
	beyondASCII, shift := uint64(0xFF80FF80FF80FF80), 0
	if d.bigEndian {
		beyondASCII, shift = 0x80FF80FF80FF80FF, 8
	}
	room := len(text)
	for len(src) >= 16 && len(text) >= 8 {
		a, b := binary.LittleEndian.Uint64(src), binary.LittleEndian.Uint64(src[8:])
		if (a|b)&beyondASCII != 0 {
			break
		}
		binary.LittleEndian.PutUint64(text, narrow(a>>(shift&8))|narrow(b>>(shift&8))<<32)
		text, src = text[8:], src[16:]
	}
	for len(src) >= 2 && d.unit(src) < utf8.RuneSelf {
		text[0] = byte(d.unit(src))
		text, src = text[1:], src[2:]
	}
	return room - len(text)
}

// narrow packs four units below 256 into four bytes.
func narrow(units uint64) uint64 {
	pairs := (units | units>>8) & 0x0000FFFF0000FFFF
	return uint64(uint32(pairs | pairs>>16))
}

// A utf32Decoder lists where in a unit its bytes stand, the most significant first.
type utf32Decoder [4]uint8

func (utf32Decoder) SourceLen(text []byte) int { return 4 * CountCharacters(text) }

func (d utf32Decoder) Decode(out *Output, src []byte) (used, bad int) {
	for ; used+4 <= len(src); used += 4 {
		var r rune
		for _, i := range d {
			r = r<<8 | rune(src[used+int(i)])
		}
		if !utf8.ValidRune(r) {
			return used, 4
		}
		out.Text = utf8.AppendRune(out.Text, r)
	}
	return used, 0
}
