package verbatim

import (
	"bytes"
	"fmt"

	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// TagSpace is what may stand between the parts of a tag, XML 1.1's line ends included.
const TagSpace = " \t\r\n\u0085\u2028"

// A Charset finds and writes characters in a document's own encoding.
type Charset struct {
	charset.Encoding
	ascii      [128][]byte // those that have been asked for
	canUnshift bool        // toASCII has been found to work
}

// ASCII returns the bytes of c.
func (s *Charset) ASCII(c byte) []byte {
	if s.ascii[c] == nil {
		s.ascii[c], _ = s.AppendRune([]byte{}, rune(c)) // markup has no character that an encoding lacks
	}
	return s.ascii[c]
}

// TrimRight returns b without the characters of cutset, which are white space, at its end.
func (s *Charset) TrimRight(b []byte, cutset string) []byte {
	return s.trim(b, cutset, bytes.CutSuffix)
}

// TrimLeft returns b without those at its start.
func (s *Charset) TrimLeft(b []byte, cutset string) []byte { return s.trim(b, cutset, bytes.CutPrefix) }

func (s *Charset) trim(b []byte, cutset string, cut func(b, character []byte) ([]byte, bool)) []byte {
	for i := 0; i < len(cutset); i++ {
		if rest, found := cut(b, s.ASCII(cutset[i])); found && len(rest) < len(b) {
			b, i = rest, -1
		}
	}
	return b
}

// EndsWith reports whether c is the last character of b.
func (s *Charset) EndsWith(b []byte, c byte) bool { return bytes.HasSuffix(b, s.ASCII(c)) }

// Append appends text. For a character that the encoding lacks, it writes what reference, a format
// with one %d, makes of it; if that is empty, it fails.
func (s *Charset) Append(b []byte, text, reference string) ([]byte, error) {
	if s.IsUTF8() {
		return append(b, text...), nil
	}
	for _, r := range text {
		var ok bool
		if r < rune(len(s.ascii)) && len(s.ASCII(byte(r))) > 0 {
			b = append(b, s.ascii[r]...)
		} else if b, ok = s.AppendRune(b, r); !ok && reference == "" {
			return nil, fmt.Errorf("%s has no %U, and no reference can stand for it in %s", quote.Name(s.Name), r, quote.Text(text))
		} else if !ok {
			b, _ = s.Append(b, fmt.Sprintf(reference, r), "") // it is ASCII
		}
	}
	return b, nil
}

// toASCII ends a shift in ISO-2022-JP and its kin.
const toASCII = "\x1b(B"

// Unshift returns b, which ends between two characters, in the encoding's initial state. That
// state must hold at the index from.
func (s *Charset) Unshift(b []byte, from int) ([]byte, error) {
	if !s.Stateful() {
		return b, nil
	}
	if !s.canUnshift {
		text, _ := s.DecodeAll([]byte(toASCII + "a"))
		s.canUnshift = string(text) == "a"
	}
	if !s.canUnshift {
		return nil, fmt.Errorf("in %s, bytes may depend on those before them, so they cannot be cut and joined", quote.Name(s.Name))
	}
	if i := bytes.LastIndexByte(b[from:], toASCII[0]); i >= 0 && !bytes.HasPrefix(b[from+i:], []byte(toASCII)) {
		b = append(b, toASCII...)
	}
	return b, nil
}
