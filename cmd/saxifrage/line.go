package main

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A line is one record's output. With more than four words, Go would copy it through memory at each call.
type line struct {
	tail []byte
	*extras
}

// The short lines with no remark share their extras: a page's, or noExtras.
type extras struct {
	page    *page   // that the tail was written into, if it is to be given back
	first   *strand // of what stands before the tail
	sealed  int
	at      lexer.Position
	remarks []remark
}

var noExtras extras

// Len also tells package parallel what waits for the loop.
func (l *line) Len() int { return l.sealed + len(l.tail) }

// A page holds the tails of many lines that wait to be printed. Using it again spares the garbage
// collector, which would take a good part of a second core. One with a line that is never printed
// is left to that.
type page struct {
	extras  extras
	waiting atomic.Int32 // its lines that are not printed; while it is being filled, far more
	bytes   [strandSize]byte
}

const beingFilled = math.MaxInt32

var idlePages = sync.Pool{New: func() any {
	p := new(page)
	p.extras.page = p
	return p
}}

func (p *page) release(lines int32) {
	if p != nil && p.waiting.Add(-lines) == 0 {
		idlePages.Put(p)
	}
}

// A scribe makes lines.
type scribe struct {
	form  form
	draft draft
	noted extras

	innerReported *atomic.Bool
	noteInner     func(lexer.Position)
	hasInner      bool

	page  *page
	lines int32 // in page

	_ cpu.CacheLinePad // the next scribe in memory may be another core's
}

// lineOf returns a line that lasts until the next call.
func (s *scribe) lineOf(record *records.Record) (line, error) {
	s.draft.reset()
	s.hasInner = false
	if !s.innerReported.Load() {
		record.OnInnerMatch(s.noteInner)
	}
	remarks, err := s.form.write(record, &s.draft)
	if s.hasInner {
		remarks = append(remarks, remark{kind: innerMatch})
	}
	s.draft.add("\n")
	if len(remarks) == 0 && s.draft.first == nil {
		return line{s.draft.tail, &noExtras}, err
	}
	s.noted = extras{s.page, s.draft.first, s.draft.sealed, record.Start, remarks}
	return line{s.draft.tail, &s.noted}, err
}

// lastingLineOf returns a line that lasts until it has been printed.
func (s *scribe) lastingLineOf(record *records.Record) (line, error) {
	const leastRoom = 8 << 10
	if cap(s.draft.tail) < leastRoom {
		s.page.release(beingFilled - s.lines)
		s.page, s.lines = idlePages.Get().(*page), 0
		s.page.waiting.Store(beingFilled)
		s.draft.tail = s.page.bytes[:0]
	}
	l, err := s.lineOf(record)
	s.draft.tail = l.tail[len(l.tail):]
	s.lines++
	if l.extras == &noExtras {
		l.extras = &s.page.extras
	} else {
		l.extras = new(s.noted)
		l.remarks = slices.Clone(s.noted.remarks)
	}
	return l, err
}
