package parallel

import (
	"bytes"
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
	// endContext is the splitter's guess at the open elements after it, even if it has no exit.
	endContext *engine.Context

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
	source source
	size   int
	spare  [][]byte

	// Of the next piece.
	offset  int64
	carried []byte // its first bytes, which were read with the piece before
	entry   *entry

	// While context is not nil, it and start are the next piece's, and pieces end where the outline suggests.
	context *engine.Context
	start   window.Cut
	outline outline
	cutter  window.Cutter
}

const (
	// A piece that is read with no context is parsed alone, so it is short.
	learningSize = 64 << 10
	// A smaller piece grows until it holds a place to cut, or is this long.
	leastSearched = 4 << 10
	// A piece grows to so many times its size, to hold a long record whole.
	maxGrowth = 4
)

// follow goes on from a true place and context, which must be those of the next piece.
func (s *splitter) follow(hint *engine.DivisionHint, start window.Cut) {
	open := len(hint.Names)
	if hint.InEndTag { // the outline will not see it
		open--
	}
	s.context, s.start = hint.Context.With(open, nil), start
	s.outline.open, s.outline.hasRoot = hint.Names[:open], hint.HasRoot
	s.context.Ready(&s.cutter)
}

// loseTrack stops the guessing, until follow is called again.
func (s *splitter) loseTrack() { s.context = nil }

// takeBack has the latest pieces cut anew. The first of them will have no entry.
func (s *splitter) takeBack(pieces []*piece) {
	s.source.putBack(s.carried)
	s.carried, s.entry = nil, nil
	for _, p := range slices.Backward(pieces) {
		s.source.putBack(p.bytes)
		s.offset = p.offset
	}
}

// cut returns the next piece. The input's end is a piece of its own, so that a guess is proved before
// it has finished.
func (s *splitter) cut() *piece {
	if s.source.hasEnded() {
		return &piece{offset: s.offset, err: s.source.err}
	}
	p := &piece{bytes: append(s.buffer(), s.carried...), offset: s.offset, entry: s.entry}
	var size int
	if s.context == nil {
		p.bytes = s.source.appendTo(p.bytes, min(s.size, learningSize))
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
	if context := s.context.Size(); context > leastSearched {
		more = max(more, 4*context)
	}
	for ; ; more = len(p.bytes) {
		p.bytes = s.source.appendTo(p.bytes, more)
		if s.source.hasEnded() {
			return len(p.bytes)
		}
		// A guess is of no use if its piece ends inside a record.
		mayGrow := p.entry != nil && len(p.bytes) < maxGrowth*s.size
		text := s.cutter.Load(p.bytes, s.start)
		switch w := s.outline.walk(text, mayGrow); {
		case w.at > 0 && !w.isUndivided:
			s.endAt(p, w, w.at)
			p.exit = &entry{s.start, s.context}
			return int(s.start.Offset - p.offset)
		case !mayGrow && len(p.bytes) >= leastSearched:
			s.endAt(p, w, endBetweenTags(text))
			if size = int(s.start.Offset - p.offset); size > len(p.bytes)/2 {
				return size
			}
			s.loseTrack() // the bytes cannot be decoded
			return len(p.bytes)
		}
	}
}

// endBetweenTags returns a late index that is not inside a tag, if it can. The outline would miss a tag that is cut in two.
func endBetweenTags(text []byte) int {
	if end := bytes.LastIndexByte(text, '>') + 1; end > len(text)*3/4 {
		return end
	}
	return len(text)
}

// endAt moves the splitter to an index of the text that w has gone through.
func (s *splitter) endAt(p *piece, w *walk, index int) {
	var opened []window.SavedTag
	for _, t := range w.opened {
		opened = append(opened, s.cutter.SaveTag(t.from, t.to))
	}
	s.context = s.context.With(w.kept, opened)
	s.start = s.cutter.CutAt(index)
	s.outline.follow(w)
	p.endContext = s.context
}

func (s *splitter) buffer() (b []byte) {
	if last := len(s.spare) - 1; last >= 0 {
		b, s.spare = s.spare[last], s.spare[:last]
		return b
	}
	if s.context == nil {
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
