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
	isLatin1   bool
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

// IsLatin1 reports whether e is the built-in ISO-8859-1.
func (e Encoding) IsLatin1() bool {
	table, ok := e.Decoder.(*byteTable)
	return ok && table.isLatin1
}

// IndexC1 returns the index of the first byte from 0x80 to 0x9F, or -1.
func IndexC1(source []byte) int {
	i := 0
	for ; i+8 <= len(source); i += 8 {
		word := binary.LittleEndian.Uint64(source[i:])
		if word&^(word<<1)&^(word<<2)&highBits != 0 {
			break
		}
	}
	for ; i < len(source); i++ {
		if 0x80 <= source[i] && source[i] <= 0x9F {
			return i
		}
	}
	return -1
}
