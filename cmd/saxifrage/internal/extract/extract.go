// Package extract copies the elements at a path, with the prolog, the epilog and the tags of their
// ancestors, all in their own bytes.
package extract

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/verbatim"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// maxIndent is how many bytes of the white space before a tag are kept.
const maxIndent = 4 << 10

// Parts takes the output, as one document after another.
type Parts interface {
	// Begin starts a part. One that is not ended by then is incomplete.
	Begin() (io.Writer, error)
	End() error
}

// A Job says what to extract.
type Job struct {
	Path  string
	Parts Parts
	Size  int // how many elements a part has; 0 for all of a document's, even if there are none

	// EndsBroken gives a part that an error has cut short its end tags, so that its elements are not lost.
	EndsBroken bool

	Problem    func(problem *handler.Event) error
	InnerMatch func(start lexer.Position) // hears of the first match inside another
}

// An Extractor does a job on one input.
type Extractor struct {
	Job
	Count int // of the elements so far

	in      *verbatim.Input
	source  *cursor.Observed
	charset verbatim.Charset
	part    part
	err     error // of the output

	prolog   []byte
	open     []openTag // the ancestors of what comes next
	inRoot   bool
	epilog   int64 // outside the root, the offset from which the input has yet to be dealt with
	sawInner bool
}

// New returns an extractor that reads r.
func New(job Job, r io.Reader, opts []sax.Option) *Extractor {
	options := engine.NewOptions(opts)
	if options.Fragment {
		options.Err = errors.New("extract needs a document with one root, not a fragment")
	}
	x := &Extractor{Job: job, in: verbatim.Open(r, options)}
	x.in.Release = x.release
	x.source = cursor.Observe(x.in.Parser, job.Problem)
	x.source.Tags = x
	return x
}

// Run reads to the end of the input, or to an error. A part that is complete by then is ended.
func (x *Extractor) Run() error {
	for record, err := range records.Each(x.source, x.Path) {
		if err == nil {
			err = x.copyRecord(record)
		}
		if x.err != nil {
			return x.err
		}
		if err != nil {
			x.abandon()
			return errors.Join(err, x.err)
		}
	}
	x.endDocument(x.in.End())
	return x.err
}

func (x *Extractor) abandon() {
	if x.part.to != nil && (x.isFull() || !x.inRoot || x.EndsBroken) {
		x.endPart()
	}
	x.part = part{}
	x.open = x.open[:0]
	x.leaveRoot(x.in.End())
}

// leaveRoot says that the epilog starts at an offset.
func (x *Extractor) leaveRoot(offset int64) {
	x.inRoot = false
	x.epilog = offset
}

// NextDocument is sax.Reader's.
func (x *Extractor) NextDocument() error {
	x.inRoot = true // so that what is passed over is not kept
	err := x.in.Parser.NextDocument()
	x.inRoot = false
	return err
}

// Close closes the external entities that are open.
func (x *Extractor) Close() { x.in.Parser.Close() }

func (x *Extractor) release(offset int64) error {
	switch {
	case x.inRoot:
		x.in.Drop(offset - maxIndent)
	case x.prolog != nil && !x.in.Parser.Options.Multi && offset > x.epilog: // only an epilog can follow
		x.write(x.in.Bytes(x.epilog, offset))
		x.epilog = offset
		x.in.Drop(offset)
	}
	return x.err
}

func (x *Extractor) beginRoot(start int64) {
	documentStart := x.in.Parser.DocumentStart()
	x.endDocument(documentStart)
	x.charset = verbatim.Charset{Encoding: x.in.Parser.Encoding()}
	x.prolog = append([]byte{}, x.in.Bytes(documentStart, start)...)
	x.inRoot = true
	if x.Size == 0 {
		x.beginPart()
	}
}

// endDocument ends the part that is open, if any, with the epilog before an offset.
func (x *Extractor) endDocument(end int64) {
	if x.part.to != nil {
		x.write(x.in.Bytes(x.epilog, end))
		x.endPart()
	}
}

// indentBefore returns the white space before a tag, unless that only stands between words.
func (x *Extractor) indentBefore(start int64) []byte {
	before := x.in.Bytes(max(start-maxIndent, x.in.Start()), start)
	rest := x.charset.TrimRight(before, " \t\r\n")
	indent := before[len(rest):]
	if !x.charset.EndsWith(rest, '>') && len(x.charset.TrimRight(indent, " \t")) == 0 {
		return nil
	}
	return indent
}

// hasBytes is false for a span in an external entity.
func (x *Extractor) hasBytes(start, end lexer.Position) bool {
	return start.SystemID == x.in.Parser.Options.SystemID && x.in.Start() <= start.Offset && end.Offset <= x.in.End()
}

// StartTag implements cursor.TagObserver.
func (x *Extractor) StartTag(_ *handler.Element, at handler.Locator) {
	start, end := at.Span()
	if len(x.open) == 0 {
		x.beginRoot(start.Offset)
	}
	x.open = slices.Grow(x.open, 1)[:len(x.open)+1]
	t := &x.open[len(x.open)-1]
	t.start, t.indent, t.bytes = start.Offset, t.indent[:0], t.bytes[:0]
	if !x.hasBytes(start, end) {
		return
	}
	t.bytes = append(t.bytes, x.in.Bytes(start.Offset, end.Offset)...)
	if len(x.open) > 1 {
		t.indent = append(t.indent, x.indentBefore(start.Offset)...)
	} else if x.Size == 0 {
		x.writeAncestors()
	}
}

// EndTag implements cursor.TagObserver.
func (x *Extractor) EndTag(at handler.Locator) {
	start, end := at.Span()
	last := len(x.open) - 1
	if isSelfClosing := start.Offset == x.open[last].start; x.part.written > last && !isSelfClosing {
		x.write(x.indentBefore(start.Offset))
		x.write(x.in.Bytes(start.Offset, end.Offset))
	}
	x.part.written = min(x.part.written, last)
	x.open = x.open[:last]
	if last == 0 {
		x.leaveRoot(end.Offset)
	}
}

func (x *Extractor) copyRecord(record *records.Record) error {
	start, isRoot := record.Start, len(x.open) == 0
	if isRoot {
		x.beginRoot(start.Offset)
	}
	if !x.sawInner {
		record.OnInnerMatch(x.noteInner) // this may read ahead, and so end the parse
	}
	raw, err := record.Raw()
	if err != nil {
		return err
	}
	end := start
	end.Offset += int64(len(raw))
	if !x.hasBytes(start, end) || !bytes.Equal(raw, x.in.Bytes(start.Offset, end.Offset)) {
		return fmt.Errorf("%v: this element stands in an entity, so it has no bytes of its own to extract; expand the entities with format first", start)
	}
	if x.isFull() {
		x.endPart()
	}
	if x.part.to == nil {
		x.beginPart()
	}
	x.writeAncestors()
	if isRoot {
		x.leaveRoot(end.Offset)
	} else {
		x.part.indent = append(x.part.indent[:0], x.indentBefore(start.Offset)...)
		x.write(x.part.indent)
	}
	x.write(raw)
	x.part.count++
	x.Count++
	return nil
}

func (x *Extractor) noteInner(start lexer.Position) {
	if !x.sawInner {
		x.sawInner = true
		x.InnerMatch(start)
	}
}
