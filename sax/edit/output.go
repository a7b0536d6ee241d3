package edit

import (
	"bytes"
	"io"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/verbatim"
)

// maxIndent is how many bytes of white space are looked at on each side of an element that is removed.
const maxIndent = 4 << 10

var toCRLF = strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n")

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

	// These say where new bytes go, for beginSeam.
	inTag, outsideRoot bool
	unshifted          int // pending is known to be in the encoding's initial state at this index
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
	o.unshifted = max(o.unshifted-size, 0)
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
		xml = toCRLF.Replace(xml)
	}
	encoded, err := o.charset.Append(nil, xml, reference)
	if err == nil {
		err = o.beginSeam(encoded)
	}
	o.pending = append(o.pending, encoded...)
	o.copied = -1 // whatever is kept next makes a seam
	return err
}

// resumeAt says that the input goes on at an offset.
func (o *output) resumeAt(offset int64) (err error) {
	const lookAhead = 4 // one character in any encoding
	if o.copied != offset {
		err = o.beginSeam(o.in.Peek(offset, lookAhead))
	}
	o.copied = offset
	return err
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
	if !o.startsLine(before) {
		return end
	}
	o.pending = before
	return end + int64(len(following)-len(rest))
}

func isSpace(text string) bool { return strings.Trim(text, " \t\r\n") == "" }

func (o *output) startsLine(before []byte) bool {
	return len(before) == 0 || o.charset.EndsWith(before, '\n') || o.charset.EndsWith(before, '\r')
}
