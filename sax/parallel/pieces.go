package parallel

import (
	"io"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// A piece is a run of the input.
type piece struct {
	bytes  []byte
	offset int64
	err    error // why the input ends, io.EOF too; the piece then has no bytes

	entry *entry // nil if no guess can be made
	exit  *entry // the next piece's

	stillRead bool // by a guess that has been abandoned
}

// An entry is the guess that a piece starts between two tokens, in some context.
type entry struct {
	window.Cut
	context *engine.Context
}

func (p *piece) pushInto(in *window.Window) {
	switch p.err {
	case nil:
		in.Push(p.bytes)
	case io.EOF: //nolint:errorlint // a wrapped EOF is a failure
		in.EndPush()
	default:
		in.Err = p.err
		in.EndPush()
	}
}

// A splitter cuts the input into pieces.
type splitter struct {
	from  io.Reader
	size  int
	end   error // the input's, once it has been met
	spare [][]byte

	// Of the next piece.
	offset  int64
	carried []byte // its first bytes, which were read with the piece before
	entry   *entry

	// While hint is not nil, start is the next piece's, and pieces end where the hint suggests.
	hint   *engine.SplitHint
	start  window.Cut
	cutter window.Cutter
}

const (
	// A piece that is read with no hint is parsed alone, so it is short.
	learningSize = 64 << 10
	// A smaller piece grows until it holds a place to cut, or is this long.
	leastSearched = 4 << 10
	// A piece grows to so many times its size, to hold a long record whole.
	maxGrowth = 4
	// A huge piece size must not be allocated unread.
	largestRead = 4 << 20
)

// follow has the pieces from now on end where hint suggests. The next one starts at start.
func (s *splitter) follow(hint *engine.SplitHint, start window.Cut) {
	s.hint, s.start = hint, start
	hint.Context.Ready(&s.cutter)
}

// loseTrack stops the guessing, until follow is called again.
func (s *splitter) loseTrack() { s.hint = nil }

// cut returns the next piece. The input's end is a piece of its own, so that a guess is proved before
// it has finished.
func (s *splitter) cut() *piece {
	if s.end != nil {
		return &piece{offset: s.offset, err: s.end}
	}
	p := &piece{bytes: append(s.buffer(), s.carried...), offset: s.offset, entry: s.entry}
	var size int
	if s.hint == nil {
		s.fill(p, min(s.size, learningSize))
		size = len(p.bytes)
	} else {
		size = s.fillAndSearch(p)
	}
	s.offset += int64(size)
	s.carried = append(s.carried[:0], p.bytes[size:]...)
	s.entry = p.exit
	p.bytes = p.bytes[:size]
	return p
}

// fillAndSearch reads on into p, gives it an exit if it can, and returns where it is to end.
func (s *splitter) fillAndSearch(p *piece) (size int) {
	more := max(s.size-len(p.bytes), (s.size+1)/2)
	// A guess may read the open tags again, which must stay cheap beside the piece.
	if context := s.hint.Context.Size(); context > leastSearched {
		more = max(more, 4*context)
	}
	for start := s.start; ; more = len(p.bytes) {
		s.fill(p, more)
		if s.end != nil {
			return len(p.bytes)
		}
		// A guess is of no use if its piece ends inside a record.
		mayGrow := p.entry != nil && len(p.bytes) < maxGrowth*s.size
		cut, beforeTag := s.cutter.Cut(p.bytes, start, s.hint.Name, mayGrow)
		size = int(cut.Offset - p.offset)
		s.start = cut
		switch {
		case beforeTag:
			p.exit = &entry{cut, s.hint.Context}
			return size
		case mayGrow || len(p.bytes) < leastSearched:
		case size > len(p.bytes)/2:
			return size
		default: // the bytes cannot be decoded
			s.loseTrack()
			return len(p.bytes)
		}
	}
}

// fill adds n bytes to p, or as many as the input has left.
func (s *splitter) fill(p *piece, n int) {
	const maxEmptyReads = 100
	for empty := 0; n > 0 && s.end == nil; {
		want := min(n, largestRead)
		p.bytes = slices.Grow(p.bytes, want)
		got, err := s.from.Read(p.bytes[len(p.bytes):][:want])
		if got < 0 || got > want {
			got, err = 0, window.ErrBadCount
		}
		p.bytes, s.end = p.bytes[:len(p.bytes)+got], err
		n -= got
		empty++
		if got > 0 {
			empty = 0
		} else if err == nil && empty == maxEmptyReads {
			s.end = io.ErrNoProgress
		}
	}
}

func (s *splitter) buffer() (b []byte) {
	if last := len(s.spare) - 1; last >= 0 {
		b, s.spare = s.spare[last], s.spare[:last]
		return b
	}
	if s.hint == nil {
		return nil
	}
	return make([]byte, 0, min(s.size, largestRead))
}

// recycle takes back the bytes of a piece that has been parsed.
func (s *splitter) recycle(p *piece) {
	if !p.stillRead {
		s.spare = append(s.spare, p.bytes[:0])
	}
}
