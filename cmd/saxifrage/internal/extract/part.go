package extract

import (
	"bytes"
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/verbatim"
)

// A part is the output document that is being written.
type part struct {
	to      io.Writer // nil if there is none
	count   int       // of its elements
	written int       // how many of the open tags it has
	indent  []byte    // of its latest element
}

type openTag struct {
	start         int64
	indent, bytes []byte
}

func (x *Extractor) isFull() bool { return x.Size > 0 && x.part.count == x.Size }

func (x *Extractor) write(b []byte) {
	if x.err == nil && x.part.to != nil {
		_, x.err = x.part.to.Write(b)
	}
}

func (x *Extractor) beginPart() {
	if x.err == nil {
		x.part.to, x.err = x.Parts.Begin()
	}
	x.write(x.prolog)
}

func (x *Extractor) writeAncestors() {
	for _, t := range x.open[x.part.written:] {
		x.write(t.indent)
		x.write(t.bytes)
	}
	x.part.written = len(x.open)
}

// endPart makes up the end tags that the input has yet to come to. Each is indented as its start tag is.
func (x *Extractor) endPart() {
	for depth := x.part.written - 1; depth >= 0; depth-- {
		indent := x.open[depth].indent
		if depth == 0 {
			indent = x.charset.TrimRight(x.part.indent, " \t")
		}
		x.write(indent)
		x.write(x.endTagFor(x.open[depth].bytes))
	}
	if x.err == nil {
		x.err = x.Parts.End()
	}
	x.part = part{}
}

func (x *Extractor) endTagFor(startTag []byte) []byte {
	c := &x.charset
	text, starts := c.DecodeAll(startTag)
	name := startTag[starts[len("<")]:starts[bytes.IndexAny(text, verbatim.TagSpace+">")]]
	tag, err := c.Unshift(bytes.Join([][]byte{c.ASCII('<'), c.ASCII('/'), name}, nil), 0)
	if x.err == nil {
		x.err = err
	}
	return append(tag, c.ASCII('>')...)
}
