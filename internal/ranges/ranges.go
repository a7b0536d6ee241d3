// Package ranges divides a file among machines that share no memory. It guesses where each part of the
// work can start, and then proves the guesses, so a wrong one costs time and never changes a result.
//
// THE WORDS. The file is cut by size into SHARES, one for each worker. A GAP is a place after an end
// tag that is in no record: a parse can resume there, given a checkpoint, which lists the start tags
// that are open. A RANGE runs from one proved gap to another, and so holds whole records.
//
// THE STEPS, each of which takes and gives plain data that can be sent:
//
//  1. [File.Assume] reads the head of the file once. The start tags that are open there are what
//     every guess will assume.
//  2. [File.Probe] runs for each share, on any machine. It guesses a gap near the share's start, and checks
//     the document from there to the next share's guess. It also notes its OUTLINE: how many of the
//     open elements end in the share, and which start in it and stay open.
//  3. [Correct] adds up the outlines, which tells which start tags are really open at each guess.
//     [File.Repeat] checks again each share whose guess had assumed others.
//  4. [File.Prove] goes through the probes in order. One counts only if it has started at the very byte,
//     under the very start tags, at which the one before has ended. Any other share is checked again.
//  5. [File.Records] reads one of the resulting ranges, on any machine.
//
// WHAT HOLDS. Only step 4 decides anything. In a probe, lines, columns and the cost of expanding entities count
// from the guess, and step 4 makes them true. No record is given before the whole file has been checked.
package ranges

import (
	"errors"
	"io"
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// A File is a document, and how it is to be read. The types beside it are plain data, for sending.
type File struct {
	Source  io.ReaderAt
	Size    int64  // or more, if it is not known
	Share   int64  // about how many bytes a range has
	Path    string // of the records
	Options engine.Options
}

// A Range is a run of whole records.
type Range struct {
	From string // a checkpoint, or empty for the document's start
	To   int64  // an offset, or 0 for the document's end
}

// Offsets returns where a parse from a checkpoint starts to read: in the prolog, at each open start
// tag, and last, just before the checkpoint's place.
func Offsets(checkpoint string) []int64 {
	c, _ := checkpointFrom(checkpoint) // a bad one fails when it is used
	if c == nil {
		return []int64{0}
	}
	offsets := []int64{c.Prolog.Offset}
	for _, tag := range c.Open {
		offsets = append(offsets, tag.Offset)
	}
	return append(offsets, c.At.Offset-c.Recent)
}

// CheckPath returns the error for a path that no record can have.
func CheckPath(path string) error {
	_, _, err := xpath.ParseForRecords([]string{path})
	return err
}

// SetOptions says how f is to be parsed.
func (f *File) SetOptions(opts []sax.Option) { f.Options = engine.NewOptions(opts) }

// Records returns the records that start in r.
func (f *File) Records(r Range) iter.Seq2[*records.Record, error] {
	return func(yield func(*records.Record, error) bool) {
		from, err := checkpointFrom(r.From)
		if err != nil {
			yield(nil, err)
			return
		}
		reader := f.open(from, r.To)
		defer reader.Close()
		for record, err := range records.Each(reader, f.Path) {
			if errors.Is(err, errFence) || !yield(record, err) {
				return
			}
		}
	}
}

// open returns a reader that starts at a checkpoint, or at the start if that is nil. Unless fence
// is 0, it fails with errFence there.
func (f *File) open(from *engine.Checkpoint, fence int64) *engine.Reader {
	src := f.Source
	if 0 < fence && fence < f.Size {
		src = fenced{src, fence}
	}
	r := engine.NewReader(f.Options, engine.OnePart)
	if from != nil {
		r.Resume(src, from)
	} else {
		r.Begin(io.NewSectionReader(src, 0, f.Size))
	}
	return r
}

var errFence = errors.New("the range has ended")

type fenced struct {
	io.ReaderAt
	fence int64
}

func (f fenced) ReadAt(b []byte, offset int64) (int, error) {
	if offset >= f.fence {
		return 0, errFence
	}
	room := min(int64(len(b)), f.fence-offset)
	n, err := f.ReaderAt.ReadAt(b[:room], offset)
	if err == nil && n < len(b) {
		err = errFence
	}
	return n, err
}

func checkpointFrom(text string) (*engine.Checkpoint, error) {
	if text == "" {
		return nil, nil
	}
	return engine.ParseCheckpoint(text)
}

func textOf(c *engine.Checkpoint) string {
	if c == nil {
		return ""
	}
	return string(c.Text())
}
