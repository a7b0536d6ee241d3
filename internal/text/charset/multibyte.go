package charset

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/bits"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// longestSequence bounds one character with the escapes before it, so that its width fits a byte.
const longestSequence = 64

// A scheme is an encoding that x/text, or the caller, decodes. Parses may share it.
type scheme struct {
	encoding encoding.Encoding
	amend    amendment // or nil

	// pairs gives the characters of two bytes. It is nil if bytes may depend on those before them,
	// and otherwise an ASCII byte between characters is itself.
	pairs func() *pairTable
}

// A pairTable is indexed by two bytes, less the first one's top bit.
type pairTable [1 << 15]spelling

func statelessScheme(e encoding.Encoding, amend amendment) *scheme {
	s := &scheme{encoding: e, amend: amend}
	s.pairs = sync.OnceValue(func() *pairTable {
		table := new(pairTable)
		d := s.newDecoder()
		var pair [2]byte
		for i := range table {
			binary.BigEndian.PutUint16(pair[:], uint16(i)|0x8000)
			d.rewind()
			text, width, _ := d.character(pair[:])
			if r, size := utf8.DecodeRune(text); width == 2 && size == len(text) {
				table[i] = spell(r)
			}
		}
		return table
	})
	return s
}

// A multiByte feeds a transformer one character at a time. That gives each character's width, and
// tells bad bytes, which x/text turns into U+FFFD, from a U+FFFD that the source really holds.
type multiByte struct {
	*scheme
	transformer transform.Transformer
	replacement []byte // U+FFFD in this encoding, if it has one
	realOnes    int    // the source's own U+FFFD that the transformer has taken and not given back
	escapes     int    // bytes that the transformer has taken without giving a character
	shift       byte   // for the amendment
	flushed     bool
	err         error // the transformer's own
	scratch     [512]byte
}

func (s *scheme) newDecoder() *multiByte {
	d := &multiByte{scheme: s, transformer: s.encoding.NewDecoder()}
	if encoder := s.encoding.NewEncoder(); encoder != nil && encoder.Transformer != nil {
		d.replacement, _ = encoder.Bytes([]byte("\uFFFD")) // most have none
	}
	return d
}

func (d *multiByte) rewind() {
	d.transformer.Reset()
	d.realOnes = 0
	d.escapes = 0
	d.shift = 0
	d.flushed = false
	d.err = nil
}

func (d *multiByte) Decode(out *Output, src []byte) (used, bad int) {
	for {
		if d.pairs != nil {
			used += decodeByTable(out, src[used:], d.pairs())
		}
		text, width, bad := d.character(src[used:])
		putAll(out, text, width)
		used += width
		if bad > 0 || len(text) == 0 {
			return used, bad
		}
	}
}

// decodeByTable takes the ASCII and the characters of two bytes that src starts with.
func decodeByTable(out *Output, src []byte, pairs *pairTable) (used int) {
	at := len(out.Text)
	text, widths := extend(out.Text, len(src)/2*3), extend(out.Widths, len(src)/2*3)
	for used+8 <= len(src) {
		word := binary.LittleEndian.Uint64(src[used : used+8])
		if word&0x80 == 0 {
			binary.LittleEndian.PutUint64(text[at:at+8], word)
			binary.LittleEndian.PutUint64(widths[at:at+8], eachByte)
			ascii := 8
			if word&highBits != 0 {
				ascii = bits.TrailingZeros64(word&highBits) / 8
			}
			at += ascii
			used += ascii
			continue
		}
		s := pairs[bits.ReverseBytes16(uint16(word))&0x7FFF]
		if s == 0 {
			break
		}
		binary.LittleEndian.PutUint32(text[at:at+4], uint32(s))
		binary.LittleEndian.PutUint32(widths[at:at+4], 2)
		at += s.size()
		used += 2
	}
	out.Text, out.Widths = text[:at], widths[:at]
	return used
}

// putAll appends text, all of which came from width bytes.
func putAll(out *Output, text []byte, width int) {
	for _, r := range string(text) {
		out.Put(r, width)
		width = 0
	}
}

// character decodes the character that src starts with, which takes width bytes. Escapes count as
// part of it, so they stay in src until it is whole. With no text and no bad bytes, it wants more.
func (d *multiByte) character(src []byte) (text []byte, width, bad int) {
	for end := d.escapes + 1; end <= len(src); end++ {
		text, err := d.transform(src[d.escapes:end], false)
		if len(text) > 0 || err != nil || end >= longestSequence {
			return d.judge(text)
		}
	}
	return nil, 0, 0
}

// transform passes src on, and adds what is taken of it to d.escapes.
func (d *multiByte) transform(src []byte, atEOF bool) (text []byte, err error) {
	if d.amend != nil && len(src) > 0 {
		if r, size := d.amend(src, &d.shift); size > 0 {
			d.escapes += size
			return utf8.AppendRune(d.scratch[:0], r), nil
		}
	}
	made, took, err := d.transformer.Transform(d.scratch[:], src, atEOF)
	d.escapes += took
	if len(d.replacement) > 0 && bytes.HasSuffix(src[:took], d.replacement) {
		d.realOnes++
	}
	if errors.Is(err, transform.ErrShortSrc) || errors.Is(err, transform.ErrShortDst) {
		err = nil
	}
	if made == 0 {
		d.err = err // else it comes again, after the text
	}
	return d.scratch[:made], err
}

// judge divides the bytes that gave text into the good and the bad.
func (d *multiByte) judge(text []byte) (good []byte, width, bad int) {
	taken := d.escapes
	d.escapes = 0
	if len(text) == 0 {
		return nil, 0, max(1, taken)
	}
	for i, r := range string(text) {
		switch {
		case r != utf8.RuneError:
		case d.realOnes > 0:
			d.realOnes--
		case i > 0 && taken > 1:
			return text[:i], taken - 1, 1
		default:
			// What the transformer decoded after the bad bytes is read again.
			return text[:i], 0, max(1, taken-utf8.RuneCount(text[i:])+1)
		}
	}
	return text, taken, 0
}

// Finish is Decode for rest, which d has left at the end of the input. A transformer may have held
// characters back, to see what follows them.
func Finish(d Decoder, out *Output, rest []byte) (used, bad int) {
	m, ok := d.(*multiByte)
	if !ok {
		return 0, len(rest)
	}
	for !m.flushed {
		text, err := m.transform(rest[used+m.escapes:], true)
		if len(text) == 0 {
			m.flushed = true
			if err != nil || used+m.escapes < len(rest) {
				m.escapes = 0
				return used, max(1, len(rest)-used)
			}
			break
		}
		text, width, bad := m.judge(text)
		putAll(out, text, width)
		used += width
		if bad > 0 {
			return used, bad
		}
	}
	return used, 0
}

// Cause returns the error with which a caller's decoder has refused the latest bad bytes, if any.
func Cause(d Decoder) error {
	if m, ok := d.(*multiByte); ok {
		return m.err
	}
	return nil
}

// Rewind returns d to its first state, so that it can read the same bytes again.
func Rewind(d Decoder) {
	if m, ok := d.(*multiByte); ok {
		m.rewind()
	}
}

// Stateful reports whether the meaning of bytes may depend on those before them.
func (e Encoding) Stateful() bool {
	m, ok := e.Decoder.(*multiByte)
	return ok && m.pairs == nil
}

// Clone returns the same encoding for another reading of it, which may run at the same time.
func (e Encoding) Clone() Encoding {
	if m, ok := e.Decoder.(*multiByte); ok {
		e.Decoder = m.newDecoder()
	}
	return e
}
