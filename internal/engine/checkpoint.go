package engine

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Checkpoint says where a parse stood. checkpointtext.go has its stored form.
type Checkpoint struct {
	Prolog Extent   // from the document's first byte to its last token before the content
	Open   []Extent // the start tags
	At     window.Place
	Recent int64 // how many bytes before At the digest covers

	RootEnded bool
	SawBOM    bool // the document, or an earlier one of its stream, has a byte order mark
	Spending  config.Spending
	Digest    uint32
}

// An Extent is a run of a document's bytes.
type Extent struct {
	window.Place
	Size int64
}

func (x Extent) end() int64 { return x.Offset + x.Size }

// A prolog is what a checkpoint needs of the document's start.
type prolog struct {
	open   bool // the content has not begun
	end    int64
	digest uint32
}

// notePrologToken follows each token before the content.
func (e *Engine) notePrologToken() {
	if e.stack.Depth() == 0 && !e.over {
		e.prolog.end = e.SourceEnd()
		e.prolog.digest = e.lex.In.DigestTo(e.prolog.end)
	}
	if e.env.Fragment {
		e.endProlog()
	}
}

func (e *Engine) endProlog() {
	e.prolog.open = false
	e.documentWindow().EndDigest()
}

// ErrNoCheckpoint is wrapped by the error for a place that cannot be resumed from.
var ErrNoCheckpoint = errors.New("sax: no checkpoint can be made")

// Checkpoint returns the place after the latest event, which must be a start or end tag.
func (e *Engine) Checkpoint() (*Checkpoint, error) {
	if why := e.whyNoCheckpoint(); why != "" {
		return nil, fmt.Errorf("%w %s", ErrNoCheckpoint, why)
	}
	if e.restoration.from != nil { // the latest tag is only being sent again, so the parse has not moved
		return e.restoration.from, nil
	}
	e.leaveFastPath()
	l, in := e.lex, &e.lex.In
	c := &Checkpoint{
		Prolog:    Extent{in.DocumentStart, e.prolog.end - in.DocumentStart.Offset},
		RootEnded: l.InEpilog(), SawBOM: in.Reading().Guess.SawBOM, Spending: e.stack.Spending().Totals(),
	}
	digests := []uint32{e.prolog.digest}
	for _, tag := range l.SavedTags(len(l.Open)) {
		c.Open = append(c.Open, Extent{tag.Place, tag.Size})
		digests = append(digests, tag.Digest)
	}
	c.At.Line, c.At.Column, c.At.Offset = in.Position(l.Pos)
	recent := in.Recent(c.At.Offset)
	c.Recent = int64(len(recent))
	c.Digest = digestOf(append(digests, crc32.ChecksumIEEE(recent)))
	return c, nil
}

func (e *Engine) whyNoCheckpoint() string {
	switch {
	case e.lex == nil || e.Latest().Kind&events.TagKinds == 0:
		return "here: the latest event must be the start or the end of an element"
	case e.Record.ReadAhead && e.InRecord():
		return "here: the loop has read ahead of this record, or of others after it; try again once a later record has been read"
	case e.env.Validate:
		return "while validating: the IDs and content models met so far are not part of one"
	case e.stack.Depth() > 0:
		return "inside an entity; try again after its end"
	case e.lex.In.Reading().Encoding.Stateful():
		return "in " + quote.Name(e.lex.In.EncodingName()) + ", whose bytes may depend on those before them"
	}
	return ""
}

func digestOf(parts []uint32) uint32 {
	var b []byte
	for _, part := range parts {
		b = binary.BigEndian.AppendUint32(b, part)
	}
	return crc32.ChecksumIEEE(b)
}

// recent returns the bytes before the place that the digest covers.
func (c *Checkpoint) recent() Extent {
	return Extent{window.Place{Offset: c.At.Offset - c.Recent}, c.Recent}
}

var errTooShort = errors.New("the file ends before the checkpoint's place")

// DigestIn returns the digest that c has if it belongs to src.
func (c *Checkpoint) DigestIn(src io.ReaderAt) (uint32, error) {
	var digests []uint32
	buffer := make([]byte, 4<<10)
	for _, x := range append(append([]Extent{c.Prolog}, c.Open...), c.recent()) {
		sum := crc32.NewIEEE()
		n, err := io.CopyBuffer(sum, io.NewSectionReader(src, x.Offset, x.Size), buffer)
		if err != nil {
			return 0, err
		}
		if n < x.Size {
			return 0, errTooShort
		}
		digests = append(digests, sum.Sum32())
	}
	return digestOf(digests), nil
}

// Resume starts a parse of src that sends the events of c's prolog and open tags, and then goes on
// from its place.
func (r *Reader) Resume(src io.ReaderAt, c *Checkpoint) {
	r.resume(src, func(offset int64) io.Reader { return io.NewSectionReader(src, offset, math.MaxInt64-offset) }, c)
}

// resume checks the digest in src, and parses what from gives.
func (r *Reader) resume(src io.ReaderAt, from func(offset int64) io.Reader, c *Checkpoint) {
	if !r.Reset(r.refusal(src, c)) {
		return
	}
	in := r.Open(r.Options.SystemID)
	in.StartAt(c.Prolog.Place, c.SawBOM)
	in.Attach(from(c.Prolog.Offset))
	r.raw.from, r.raw.to = c.Prolog.Offset, c.Prolog.Offset
	r.restoration = restoration{end: c.Prolog.end(), rootEnded: c.RootEnded, spending: c.budget(), from: c}
	for _, tag := range c.Open {
		r.restoration.parts = append(r.restoration.parts, part{start: tag.Place, end: tag.end(), bytes: from(tag.Offset)})
	}
	r.restoration.parts = append(r.restoration.parts, part{start: c.At, bytes: from(c.At.Offset)})
	r.unfinished = true
}

// budget returns the state in which the amplification budget goes on. Stored checkpoints may have
// unlimitedInput in place of the true count; the offset is then the best that is known.
func (c *Checkpoint) budget() config.Spending {
	if c.Spending.Input >= unlimitedInput {
		return config.Spending{Spent: c.Spending.Spent, Input: c.At.Offset}
	}
	return c.Spending
}

// refusal returns the reason why src cannot be resumed at c, if there is one.
func (r *Reader) refusal(src io.ReaderAt, c *Checkpoint) error {
	err := &lexer.Error{Class: lexer.Resource, Code: lexer.BadCheckpoint, Err: ErrBadCheckpoint}
	err.SystemID = r.Options.SystemID
	if c == nil || c.At.Line == 0 {
		err.Message = "the checkpoint is empty"
		return err
	}
	err.Line = c.At.Line
	err.Column = c.At.Column
	err.Offset = c.At.Offset
	switch digest, readErr := c.DigestIn(src); {
	case r.Options.Validate:
		err.Message = "a parse cannot be resumed while validating: the IDs and content models met so far are not part of a checkpoint"
	case errors.Is(readErr, errTooShort):
		err.Message = "the checkpoint belongs to another file: this one ends before its place"
	case readErr != nil:
		err.Code, err.Err = lexer.ReadFailed, readErr
		err.Message = "reading failed: " + quote.Path(readErr.Error())
	case digest != c.Digest:
		err.Message = "the checkpoint belongs to another file, or this one has changed"
	case r.Options.Fragment && c.RootEnded, !r.Options.Fragment && len(c.Open) == 0 && !c.RootEnded:
		err.Message = "resume with the options that the checkpoint was made under: only one of the two reads a fragment"
	default:
		return nil
	}
	return err
}
