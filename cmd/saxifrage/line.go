package main

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A line is one record's output.
type line struct {
	tail   []byte
	page   *page   // that tail was written into, if it is to be given back
	extras *extras // nil for a short line with no remark
}

type extras struct {
	first   *strand // of what stands before the tail
	sealed  int
	at      lexer.Position
	remarks []remark
}

// Len also tells package parallel what waits for the loop.
func (l *line) Len() int {
	if l.extras == nil {
		return len(l.tail)
	}
	return l.extras.sealed + len(l.tail)
}

// A page holds the tails of many lines that wait to be printed. Using it again spares the garbage
// collector, which would take a good part of a second core. One with a line that is never printed
// is left to that.
type page struct {
	bytes   [strandSize]byte
	waiting atomic.Int32 // its lines that are not printed; while it is being filled, far more
}

const beingFilled = math.MaxInt32

var idlePages = sync.Pool{New: func() any { return new(page) }}

func (b *page) release(lines int32) {
	if b != nil && b.waiting.Add(-lines) == 0 {
		idlePages.Put(b)
	}
}

// A scribe makes lines.
type scribe struct {
	form  form
	draft draft
	noted extras

	page  *page
	lines int32 // in page
}

// lineOf returns a line that lasts until the next call.
func (s *scribe) lineOf(record *records.Record) (line, error) {
	s.draft.reset()
	remarks, err := s.form.write(record, &s.draft)
	s.draft.add("\n")
	if len(remarks) == 0 && s.draft.first == nil {
		return line{tail: s.draft.tail}, err
	}
	s.noted = extras{s.draft.first, s.draft.sealed, record.Start, remarks}
	return line{tail: s.draft.tail, extras: &s.noted}, err
}

// lastingLineOf returns a line that lasts until it has been printed.
func (s *scribe) lastingLineOf(record *records.Record) (line, error) {
	const leastRoom = 2 << 10
	if cap(s.draft.tail) < leastRoom {
		s.page.release(beingFilled - s.lines)
		s.page, s.lines = idlePages.Get().(*page), 0
		s.page.waiting.Store(beingFilled)
		s.draft.tail = s.page.bytes[:0]
	}
	l, err := s.lineOf(record)
	s.draft.tail = l.tail[len(l.tail):]
	s.lines++
	l.page = s.page
	if l.extras != nil {
		l.extras = new(s.noted)
		l.extras.remarks = slices.Clone(s.noted.remarks)
	}
	return l, err
}
