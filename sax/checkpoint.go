package sax

import (
	"errors"
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

var (
	// ErrNoCheckpoint is wrapped by the error for a place that cannot be resumed from.
	ErrNoCheckpoint = engine.ErrNoCheckpoint
	// ErrBadCheckpoint is wrapped by the error for a checkpoint that is damaged, is of an unknown
	// version, or does not belong to the file.
	ErrBadCheckpoint = engine.ErrBadCheckpoint
)

// A Checkpoint is a place in a document from which [Resume] can go on. It holds none of the
// document's text: only where its prolog and its open start tags lie, and a digest of them.
type Checkpoint struct{ place engine.Checkpoint }

// Checkpoint returns the place after the latest event, which must be the start or the end of an
// element. There is none inside an entity, in an encoding with shift states, or while validating.
// While [Resume] is still sending the open start tags, the place is the one that it resumes from.
func (r *Reader) Checkpoint() (*Checkpoint, error) {
	place, err := r.engine.Checkpoint()
	if err != nil {
		return nil, err
	}
	return &Checkpoint{*place}, nil
}

// Resume returns a reader of the document in src. It sends the events of the prolog and of the
// start tags that were open at the checkpoint, and then goes on from there, with the file's own
// positions. Give it the options that the checkpoint was made under. If the checkpoint does not
// belong to src, the first call of Next says so.
func Resume(src io.ReaderAt, at *Checkpoint, opts ...Option) *Reader {
	r := newReader(opts)
	if src == nil {
		r.engine.Reset(errNilReader)
	} else {
		r.engine.Resume(src, at.copyOfPlace())
	}
	return r
}

// ResumeRead is [Resume] for input that cannot seek, such as a compressed file. src starts at the
// document's first byte, and is read forward only. Before ResumeRead returns, it reads as far as the
// checkpoint with no parsing, and keeps the prolog and the open start tags in memory.
func ResumeRead(src io.Reader, at *Checkpoint, opts ...Option) *Reader {
	r := newReader(opts)
	if src == nil {
		r.engine.Reset(errNilReader)
	} else {
		r.engine.ResumeRead(src, at.copyOfPlace())
	}
	return r
}

func (c *Checkpoint) copyOfPlace() *engine.Checkpoint {
	if c == nil {
		return nil
	}
	return new(c.place)
}

// MarshalText returns one line of ASCII, which every later release will read.
func (c Checkpoint) MarshalText() ([]byte, error) {
	if c.place.At.Line == 0 {
		return nil, errors.New("sax: the checkpoint is empty")
	}
	return c.place.Text(), nil
}

// UnmarshalText reads what MarshalText has returned.
func (c *Checkpoint) UnmarshalText(text []byte) error {
	place, err := engine.ParseCheckpoint(string(text))
	if err == nil {
		c.place = *place
	}
	return err
}
