package charset

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// longestSequence bounds one character with the escapes before it, so that its width fits a byte.
const longestSequence = 64

// A multiByte feeds an x/text decoder one character at a time. That gives each character's width,
// and tells bad bytes, which x/text turns into U+FFFD, from a U+FFFD that the source really holds.
type multiByte struct {
	transformer transform.Transformer
	replacement []byte // U+FFFD in this encoding, if it has one
	keepsASCII  bool   // an ASCII byte between characters is always itself
	escapes     int    // bytes that the transformer has taken without giving a character
	scratch     [64]byte
}

func newMultiByte(e encoding.Encoding, keepsASCII bool) *multiByte {
	d := &multiByte{transformer: e.NewDecoder(), keepsASCII: keepsASCII}
	if encoder := e.NewEncoder(); encoder != nil && encoder.Transformer != nil {
		d.replacement, _ = encoder.Bytes([]byte("\uFFFD")) // most have none
	}
	return d
}

func (d *multiByte) Decode(out *Output, src []byte) (used, bad int) {
	for {
		if d.keepsASCII {
			used += copyASCII(out, src[used:])
		}
		text, width, ok := d.character(src[used:])
		if !ok {
			return used, width
		}
		for len(text) > 0 {
			r, size := utf8.DecodeRune(text)
			out.Put(r, width)
			text = text[size:]
			used = used + width
			width = 0
		}
	}
}

// character decodes the character that src starts with. Escapes count as part of it, so they stay
// in src until it is whole. If there is none, width is the number of bad bytes, or 0 to ask for more.
func (d *multiByte) character(src []byte) (text []byte, width int, ok bool) {
	for end := d.escapes + 1; end <= len(src); end++ {
		start := d.escapes
		made, took, err := d.transformer.Transform(d.scratch[:], src[start:end], false)
		d.escapes += took
		if made == 0 && end < longestSequence && (err == nil || errors.Is(err, transform.ErrShortSrc)) {
			continue
		}
		text = d.scratch[:made]
		width = d.escapes
		d.escapes = 0
		if r, size := utf8.DecodeRune(text); r == utf8.RuneError && (made == 0 || !bytes.Equal(src[start:width], d.replacement)) {
			// What the transformer decoded after the bad bytes is read again.
			return nil, max(1, width-utf8.RuneCount(text[size:])), false
		}
		return text, width, true
	}
	return nil, 0, false
}

// Unfinished reports whether rest, which d left at the end of the input, is part of a character.
func Unfinished(d Decoder, rest []byte) bool {
	if m, ok := d.(*multiByte); ok {
		return len(rest) > m.escapes
	}
	return len(rest) > 0
}

// Rewind returns d to its first state, so that it can read the same bytes again.
func Rewind(d Decoder) {
	if m, ok := d.(*multiByte); ok {
		m.transformer.Reset()
		m.escapes = 0
	}
}
