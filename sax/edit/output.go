package edit

import (
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/verbatim"
)

// maxIndent is how many bytes of white space are looked at on each side of an element that is removed.
const maxIndent = 4 << 10

// An output puts the copy together from the input's own bytes and new text.
type output struct {
	in       *verbatim.Input
	to       io.Writer
	writeErr error
	charset  verbatim.Charset

	pending   []byte // its end is held back, since a removal may take its line's indentation away
	copied    int64  // the input before this offset has been dealt with
	firstLine []byte // the input's start, as far as is needed to tell its line ends
	usesCRLF  bool
}

func (o *output) useEncoding(e charset.Encoding) {
	if o.charset.Encoding == e {
		return
	}
	o.charset = verbatim.Charset{Encoding: e}
	o.noteFirstLine()
	head, _ := e.DecodeAll(o.firstLine)
	line, _, _ := bytes.Cut(head, []byte("\n"))
	o.usesCRLF = len(line) < len(head) && bytes.HasSuffix(line, []byte("\r"))
}

func (o *output) noteFirstLine() {
	if o.in.Start() == 0 {
		o.firstLine = bytes.Clone(o.in.Bytes(0, min(o.in.End(), maxIndent)))
	}
}

// copyUpTo passes on the input before an offset.
func (o *output) copyUpTo(offset int64) error {
	const batch = 64 << 10
	if offset > o.copied {
		o.pending = append(o.pending, o.in.Bytes(o.copied, offset)...)
		o.copied = offset
	}
	if o.copied > maxIndent { // so that the first line is there to be noted
		o.noteFirstLine()
		o.in.Drop(o.copied)
	}
	if len(o.pending) > batch {
		o.write(len(o.pending) - maxIndent)
	}
	return o.writeErr
}

func (o *output) write(size int) {
	if o.writeErr == nil {
		_, o.writeErr = o.to.Write(o.pending[:size])
	}
	o.pending = o.pending[:copy(o.pending, o.pending[size:])]
}

func (o *output) finish() error {
	_ = o.copyUpTo(o.in.End()) // it is writeErr
	o.write(len(o.pending))
	if o.writeErr != nil {
		return o.writeErr
	}
	_, err := io.Copy(o.to, o.in.Rest())
	return err
}

// keep adds the input between two offsets.
func (o *output) keep(from, to int64) (err error) {
	if from != o.copied {
		err = o.beginSeam(o.in.Bytes(from, to))
	}
	o.pending = append(o.pending, o.in.Bytes(from, to)...)
	o.copied = to
	return err
}

// add adds new markup or text. Reference is as for verbatim.Charset.Append.
func (o *output) add(xml, reference string) error {
	if o.usesCRLF {
		xml = strings.ReplaceAll(xml, "\n", "\r\n")
	}
	encoded, err := o.charset.Append(nil, xml, reference)
	if err == nil {
		err = o.beginSeam(encoded)
	}
	o.pending = append(o.pending, encoded...)
	o.copied = -1 // whatever is kept next makes a seam
	return err
}

// beginSeam comes before next, which did not follow the pending bytes in the input. It keeps the two
// from being read as something that neither is.
func (o *output) beginSeam(next []byte) (err error) {
	c := &o.charset
	if o.pending, err = c.Unshift(o.pending); err != nil {
		return err
	}
	lineFeed, bracket := c.ASCII('\n'), c.ASCII(']')
	switch {
	case c.EndsWith(o.pending, '\r') && bytes.HasPrefix(next, lineFeed):
		o.pending = append(o.pending, lineFeed...)
	case c.EndsWith(o.pending, ']') && (bytes.HasPrefix(next, bracket) || bytes.HasPrefix(next, c.ASCII('>'))) && o.endsWithBracket():
		o.pending, err = c.Append(o.pending[:len(o.pending)-len(bracket)], "&#93;", "") // or it might make "]]>"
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

// dropLine follows an element that is removed, and ends at an offset. If nothing else stands on its
// line, it drops that. It returns the offset at which the input goes on.
func (o *output) dropLine(end int64) int64 {
	c := &o.charset
	following := o.in.Peek(end, maxIndent)
	after := c.TrimLeft(following, " \t")
	rest := bytes.TrimPrefix(bytes.TrimPrefix(after, c.ASCII('\r')), c.ASCII('\n'))
	if endsLine := len(rest) < len(after); !endsLine {
		return end
	}
	before := c.TrimRight(o.pending, " \t")
	if startsLine := len(before) == 0 || c.EndsWith(before, '\n') || c.EndsWith(before, '\r'); !startsLine {
		return end
	}
	o.pending = before
	return end + int64(len(following)-len(rest))
}

func isSpace(text string) bool { return strings.Trim(text, " \t\r\n") == "" }
