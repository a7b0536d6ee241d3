package charset

import (
	"bytes"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/text/encoding/charmap"
)

// ErrUnknown is the cause of an error for an encoding that has no decoder.
var ErrUnknown = errors.New("unknown encoding")

// A Guess is what an entity's first bytes say of its encoding: enough to read its declaration.
type Guess struct {
	Encoding
	BOMLen  int  // the length of the byte order mark, if there is one
	SawBOM  bool // it, or an earlier document of the stream, has a byte order mark
	Imposed bool // the caller named the encoding, so the declaration has no say
}

var (
	ucs4Order2143 = Encoding{"UCS-4 (2143)", utf32Decoder{1, 0, 3, 2}}
	ucs4Order3412 = Encoding{"UCS-4 (3412)", utf32Decoder{2, 3, 0, 1}}
	ebcdic        = sync.OnceValue(func() Encoding { return Encoding{"EBCDIC", newByteTable(charmap.CodePage037.DecodeByte)} })
)

// signatures is Appendix F, longer patterns first. An x stands for '<' or white space, so that
// fragments and misplaced declarations are recognised too.
var signatures = []struct {
	pattern  string
	encoding Encoding
	isBOM    bool
}{
	{"\x00\x00\xFE\xFF", utf32BE, true},
	{"\xFF\xFE\x00\x00", utf32LE, true},
	{"\x00\x00\xFF\xFE", ucs4Order2143, true},
	{"\xFE\xFF\x00\x00", ucs4Order3412, true},
	{"\xFE\xFF", utf16BE, true},
	{"\xFF\xFE", utf16LE, true},
	{"\xEF\xBB\xBF", UTF8, true},
	{"\x00\x00\x00x", utf32BE, false},
	{"x\x00\x00\x00", utf32LE, false},
	{"\x00\x00x\x00", ucs4Order2143, false},
	{"\x00x\x00\x00", ucs4Order3412, false},
	{"\x00x", utf16BE, false},
	{"x\x00", utf16LE, false},
}

const (
	ebcdicSpaces     = "\x40\x25\x0D\x05"
	ebcdicStart      = "\x4C\x6F\xA7\x94"
	maxLeadingSpaces = 256
)

// Detect guesses from head, the bytes so far. It answers as soon as no more bytes could change
// the answer; until then sure is false.
func Detect(head []byte, final bool) (g Guess, sure bool) {
	if len(head) > 1 && head[0] == '<' && head[1] != 0 {
		return Guess{Encoding: UTF8}, true
	}
	for _, s := range signatures {
		switch matched := agrees(head, s.pattern); {
		case matched && len(head) >= len(s.pattern):
			if s.isBOM {
				g.BOMLen, g.SawBOM = len(s.pattern), true
			}
			g.Encoding = s.encoding
			return g, true
		case matched && !final:
			return g, false
		}
	}
	rest := bytes.TrimLeft(head, ebcdicSpaces)
	if len(head)-len(rest) <= maxLeadingSpaces && agrees(rest, ebcdicStart) {
		if len(rest) >= len(ebcdicStart) {
			return Guess{Encoding: ebcdic()}, true
		}
		return Guess{Encoding: UTF8}, final
	}
	return Guess{Encoding: UTF8}, true
}

// agrees reports whether head matches pattern as far as both go.
func agrees(head []byte, pattern string) bool {
	for i, c := range head[:min(len(head), len(pattern))] {
		if pattern[i] == 'x' && bytes.IndexByte([]byte("< \t\r\n"), c) < 0 || pattern[i] != 'x' && pattern[i] != c {
			return false
		}
	}
	return true
}

// After returns g for a document that follows previous in one stream, where one mark serves all.
func (g Guess) After(previous Guess) Guess {
	g.SawBOM = g.SawBOM || previous.SawBOM && previous.Decoder == g.Decoder
	return g
}

// Impose applies an encoding that is named from outside. A byte order mark outranks it (RFC 7303).
func (g Guess) Impose(name string, custom Custom) (Guess, error) {
	g.Imposed = true
	if g.BOMLen > 0 {
		return g, nil
	}
	e, ok := g.lookUp(name, custom)
	if !ok {
		return g, unknownEncoding(name)
	}
	g.Encoding = e
	return g, nil
}

// lookUp finds the encoding called name. Where the first bytes have shown a form of Unicode, and
// the name agrees with them, the caller's decoders have no say.
func (g Guess) lookUp(name string, custom Custom) (Encoding, bool) {
	if custom != nil && (g.BOMLen > 0 || !g.IsUTF8()) {
		if e, ok := lookUp(name, g.Encoding, nil); ok && e.Decoder == g.Decoder {
			return e, true
		}
	}
	return lookUp(name, g.Encoding, custom)
}

// Confirm returns the encoding of an entity that declares name, which is empty if it declares none.
func (g Guess) Confirm(name string, custom Custom) (Encoding, error) {
	switch {
	case g.Imposed, name == "" && (g.SawBOM || g.IsUTF8()):
		return g.Encoding, nil
	case name == "":
		return Encoding{}, fmt.Errorf("the bytes are %s, but neither a byte order mark nor an encoding declaration says so", g.Name)
	}
	e, ok := g.lookUp(name, custom)
	switch {
	case !ok:
		return e, unknownEncoding(name)
	case e.Decoder == g.Decoder:
		return g.Encoding, nil
	case g.BOMLen > 0:
		return e, fmt.Errorf("the declaration says %.40q, but the byte order mark says %s; remove the mark or correct the declaration", name, g.Name)
	case g.IsUTF8() && reads(e, "<?xm"), g.Name == ebcdic().Name && reads(e, ebcdicStart):
		return e, nil
	case g.IsUTF8():
		return e, fmt.Errorf("the declaration says %.40q, but is itself written in UTF-8 or another extension of ASCII", name)
	}
	return e, fmt.Errorf("the declaration says %.40q, but is itself written in %s", name, g.Name)
}

// reads reports whether start is the start of a declaration in e.
func reads(e Encoding, start string) bool {
	var out Output
	used, _ := e.Decoder.Decode(&out, []byte(start))
	Finish(e.Decoder, &out, []byte(start[used:]))
	return string(out.Text) == "<?xm"
}
