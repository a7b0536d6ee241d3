// Package verbatim copies parts of a document in their own bytes, for packages edit and extract.
package verbatim

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

// An Input keeps the bytes that a parser reads through it, until they are dropped.
type Input struct {
	// Release is called before each read, with an offset before which the parser reports on nothing
	// more, and no open record starts. It should drop what is no longer needed.
	Release func(offset int64) error

	Parser *engine.Reader

	src    io.Reader
	err    error  // of src
	kept   []byte // from offset start on
	start  int64
	served int64 // to the parser

	// These say where the parser stood at the latest read.
	parsed  int64
	records int64 // that had begun
}

// Open returns src with a parser that reads it.
func Open(src io.Reader, options engine.Options) *Input {
	in := &Input{src: src, Parser: engine.NewReader(options, engine.Resumable)}
	in.Parser.Begin(in)
	return in
}

// release lets go of all that has been parsed, but for the open record. Asking the parser for each
// record's offset would be slow. It is enough that a record which has begun since the latest read
// starts after all that was parsed by then.
func (in *Input) release() (err error) {
	before, count := in.parsed, in.Parser.Record.Count
	in.parsed = in.Parser.SourceEnd()
	switch {
	case !in.Parser.InRecord():
		err = in.Release(in.parsed)
	case count != in.records:
		err = in.Release(before)
	}
	in.records = count
	return err
}

func (in *Input) Read(b []byte) (n int, err error) {
	if err := in.release(); err != nil {
		return 0, err
	}
	if in.served < in.End() {
		n = copy(b, in.kept[in.served-in.start:])
	} else {
		n, err = in.readMore(b)
	}
	in.served += int64(n)
	return n, err
}

func (in *Input) readMore(b []byte) (n int, err error) {
	if in.err == nil {
		n, in.err = in.src.Read(b)
		in.kept = append(in.kept, b[:max(0, min(n, len(b)))]...)
	}
	return n, in.err
}

// Start returns the offset of the first byte that is kept.
func (in *Input) Start() int64 { return in.start }

// End returns the offset after the last.
func (in *Input) End() int64 { return in.start + int64(len(in.kept)) }

// Bytes returns those between two offsets, which must be kept.
func (in *Input) Bytes(from, to int64) []byte { return in.kept[from-in.start : to-in.start] }

// Peek returns size bytes from an offset on, or as many as there are. It may read ahead of the parser.
func (in *Input) Peek(from int64, size int) []byte {
	for n := 1; in.End() < from+int64(size) && in.err == nil && n > 0; {
		n, _ = in.readMore(make([]byte, size)) // the parser gets the error
	}
	return in.Bytes(from, min(from+int64(size), in.End()))
}

// Drop lets go of the bytes before an offset.
func (in *Input) Drop(offset int64) {
	if offset = min(offset, in.served); offset > in.start {
		in.kept, in.start = in.kept[offset-in.start:], offset
	}
}

// Rest returns what has not been read yet, as after StopAfterRoot.
func (in *Input) Rest() io.Reader { return rest{in} }

type rest struct{ *Input }

func (r rest) Read(b []byte) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	return r.src.Read(b)
}
