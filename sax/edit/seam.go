package edit

import (
	"bytes"
	"regexp"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

// beginSeam comes before next, which did not follow the pending bytes in the input. It keeps the two
// from being read as something that neither is.
func (o *output) beginSeam(next []byte) (err error) {
	c := &o.charset
	if o.pending, err = c.Unshift(o.pending, min(o.unshifted, len(o.pending))); err != nil {
		return err
	}
	o.unshifted = len(o.pending)
	startsWith := func(r rune) bool {
		character, ok := c.AppendRune(nil, r)
		return ok && bytes.HasPrefix(next, character)
	}
	switch isXML11 := o.in.Parser.Document().Version == "1.1"; {
	case o.inTag || len(next) == 0 || bytes.HasPrefix(next, c.ASCII('<')):
	case c.EndsWith(o.pending, '\r') && (startsWith('\n') || isXML11 && startsWith('\u0085')):
		o.pending = append(o.pending, c.ASCII('\n')...) // or the two line ends would be one
	case o.outsideRoot:
	case c.EndsWith(o.pending, ']') && (startsWith(']') || startsWith('>')) && o.endsWithBracket():
		o.pending, err = c.Append(o.pending[:len(o.pending)-len(c.ASCII(']'))], "&#93;", "") // or it might make "]]>"
	case len(o.pending) == 0 && startsWith('\uFEFF'), o.endsWithRepair():
		o.pending, err = c.Append(o.pending, "<![CDATA[]]>", "") // it stands for no text
	}
	return err
}

// endsWithBracket tells a "]" from a character whose second byte looks like one, as in Shift_JIS.
func (o *output) endsWithBracket() bool {
	if len(o.charset.ASCII(']')) > 1 {
		return true
	}
	from := len(o.pending) - 1
	for from > 0 && o.pending[from-1] >= utf8.RuneSelf { // a character starts after any other byte
		from--
	}
	text, _ := o.charset.DecodeAll(o.pending[from:])
	return bytes.HasSuffix(text, []byte("]"))
}

// unfinished matches the end of a text that a repair has read as it stands, and that more text could
// complete: the start of a reference or a tag, a bad byte, or what may be half of a surrogate pair.
var unfinished = regexp.MustCompile(`([&<][^;>\s]*|\x{FFFD}|&#(x0*[dD]\w{3}|0*5\d{4});)$`)

// endsWithRepair reports whether the pending bytes may end so. They may if they end with a very long word.
func (o *output) endsWithRepair() bool {
	const looked = 128
	if !o.in.Parser.Options.Repairing(config.BareAmpersand | config.BareLessThan | config.BadBytes | config.SurrogatePairs) {
		return false
	}
	text, _ := o.charset.DecodeAll(o.pending[max(len(o.pending)-looked, 0):])
	return unfinished.Match(text) || len(o.pending) > looked && !bytes.ContainsAny(text, "> \t\r\n")
}
