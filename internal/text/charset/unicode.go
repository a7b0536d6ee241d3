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
func (d utf16Decoder) copyASCII(text, src []byte) (n int) {
	low := 0 // where in a unit its low byte stands
	if d.bigEndian {
		low = 1
	}
	// Words that start at a low byte look the same in both orders, and hold the high byte of each
	// unit but the first, which the caller has seen.
	for units := src[low:]; 2*n+32 <= len(units); n += 16 {
		from, to := (*[32]byte)(units[2*n:]), (*[16]byte)(text[n:])
		a, b := binary.LittleEndian.Uint64(from[:]), binary.LittleEndian.Uint64(from[8:])
		c, d := binary.LittleEndian.Uint64(from[16:]), binary.LittleEndian.Uint64(from[24:])
		if (a|b|c|d)&0xFF80FF80FF80FF80 != 0 {
			break
		}
		binary.LittleEndian.PutUint32(to[:], narrow(a))
		binary.LittleEndian.PutUint32(to[4:], narrow(b))
		binary.LittleEndian.PutUint32(to[8:], narrow(c))
		binary.LittleEndian.PutUint32(to[12:], narrow(d))
	}
	for ; 2*n+2 <= len(src) && d.unit(src[2*n:]) < utf8.RuneSelf; n++ {
		text[n] = src[2*n+low]
	}
	return n
}

// narrow packs four units below 256 into four bytes.
func narrow(units uint64) uint32 {
	pairs := (units | units>>8) & 0x0000FFFF0000FFFF
	return uint32(pairs | pairs>>16)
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
