package charset

import (
	"encoding/binary"
	"unicode/utf8"
)

// A spelling is a character of up to three bytes of UTF-8, lowest first, with their number in the
// top byte. It can be written as one word. Zero stands for no character.
type spelling uint32

func spell(r rune) spelling {
	if r == utf8.RuneError || r > 0xFFFF {
		return 0
	}
	var b [4]byte
	b[3] = byte(utf8.EncodeRune(b[:], r))
	return spelling(binary.LittleEndian.Uint32(b[:]))
}

func (s spelling) size() int { return int(s >> 24) }

// A byteTable decodes an encoding of one byte a character.
type byteTable struct {
	spellings  [256]spelling
	keepsASCII bool

	// If the table is for what is declared as US-ASCII or ISO-8859-1, that is its label.
	label      label
	relabelled bool // it reads windows-1252 instead
}

func newByteTable(decode func(byte) rune) *byteTable {
	t := &byteTable{keepsASCII: true}
	for c := range t.spellings {
		r := decode(byte(c))
		t.spellings[c] = spell(r)
		if c < utf8.RuneSelf && r != rune(c) {
			t.keepsASCII = false
		}
	}
	return t
}

func (*byteTable) SourceLen(text []byte) int { return CountCharacters(text) }

func (t *byteTable) Decode(out *Output, src []byte) (used, bad int) {
	at := len(out.Text)
	text := extend(out.Text, 3*len(src))
	for used < len(src) {
		eight := src[used:min(used+8, len(src))]
		if t.keepsASCII && len(eight) == 8 && binary.LittleEndian.Uint64(eight)&highBits == 0 {
			*(*[8]byte)(text[at:]) = [8]byte(eight)
			at += 8
			used += 8
			continue
		}
		for i, c := range eight {
			s := t.spellings[c]
			if s == 0 {
				out.Text = text[:at]
				return used + i, 1
			}
			binary.LittleEndian.PutUint32(text[at:at+4], uint32(s))
			at += s.size()
		}
		used += len(eight)
	}
	out.Text = text[:at]
	return used, 0
}
