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
	err    error // why the input ends, io.EOF too. A worker gets such a piece with no bytes

	// If lead is not nil, the piece is guessed to start between two tokens, in its context.
	lead  *engine.Lead
	start window.Place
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
	from io.Reader
	size int

	next  piece // its first bytes, which were read with the piece before
	spare [][]byte

	// While lead is not nil, next.start is known, and pieces end where the lead suggests.
	lead   *engine.Lead
	cutter window.Cutter
}

const (
	// A piece that is read with no lead is parsed alone, so it is short.
	learningSize = 64 << 10
	// A smaller piece grows until it holds a place to cut, or is this long.
	leastSearched = 4 << 10
	// A huge piece size must not be allocated unread.
	largestRead = 4 << 20
)

// follow has the pieces from now on end where lead suggests. If there was none, at is the place
// that the last piece has ended at.
func (s *splitter) follow(lead *engine.Lead, at window.Place) {
	if s.lead == nil {
		s.next.start = at
		lead.Context.Ready(&s.cutter)
	}
	s.lead = lead
}

// loseTrack stops the guessing, until follow is called again.
func (s *splitter) loseTrack() { s.lead, s.next.lead = nil, nil }

func (s *splitter) cut() *piece {
	p := new(s.next)
	s.next = piece{}
	var size int
	if s.lead == nil {
		s.fill(p, min(s.size, learningSize))
		size = len(p.bytes)
	} else {
		size = s.fillAndSearch(p)
	}
	s.next.offset = p.offset + int64(size)
	s.next.bytes = append(s.buffer(), p.bytes[size:]...)
	p.bytes = p.bytes[:size]
	return p
}

// fillAndSearch reads on into p, and returns where it is to end.
func (s *splitter) fillAndSearch(p *piece) (size int) {
	more := s.size
	// Each guess reads the open tags again, which must stay cheap beside the piece.
	if context := s.lead.Context.Size(); context > leastSearched {
		more = max(more, 4*context)
	}
	for ; ; more = len(p.bytes) {
		s.fill(p, more)
		if p.err != nil {
			return len(p.bytes)
		}
		at, beforeTag := s.cutter.Cut(p.bytes, p.start, s.lead.Name)
		size = int(at.Offset - p.offset)
		s.next.start = at
		switch {
		case beforeTag:
			s.next.lead = s.lead
			return size
		case len(p.bytes) < leastSearched:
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
	const mostEmptyReads = 100
	for empty := 0; n > 0 && p.err == nil; {
		want := min(n, largestRead)
		p.bytes = slices.Grow(p.bytes, want)
		got, err := s.from.Read(p.bytes[len(p.bytes):][:want])
		if got < 0 || got > want {
			got, err = 0, window.ErrBadCount
		}
		p.bytes, p.err = p.bytes[:len(p.bytes)+got], err
		n -= got
		empty++
		if got > 0 {
			empty = 0
		} else if err == nil && empty == mostEmptyReads {
			p.err = io.ErrNoProgress
		}
	}
}

func (s *splitter) buffer() (b []byte) {
	if last := len(s.spare) - 1; last >= 0 {
		b, s.spare = s.spare[last], s.spare[:last]
		return b
	}
	if s.lead == nil {
		return nil
	}
	return make([]byte, 0, min(s.size, largestRead)+leastSearched) // with room for what is carried over
}

// recycle takes back the bytes of a piece that has been parsed.
func (s *splitter) recycle(p *piece) { s.spare = append(s.spare, p.bytes[:0]) }
