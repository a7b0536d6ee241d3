package lines

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/encode"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Note is something that can be said of a record. It counts only when the record's line is printed,
// since with --jobs an encoder also runs on what only looked like a record.
type Note struct {
	Warning string // is given for the first such record, unless it is empty
	Count   int    // of the times that it was made; read it after the last document
	seen    atomic.Bool
}

// Seen reports whether a line with this note has been printed. Any goroutine may ask.
func (n *Note) Seen() bool { return n.seen.Load() }

// A Line is one record's output, while it is being encoded.
type Line struct {
	encode.Buffer
	// Cost is work that counts towards the output limit, though it prints nothing.
	Cost  int
	notes []*Note
}

// Note adds n to the line.
func (l *Line) Note(n *Note) { l.notes = append(l.notes, n) }

// NoteOnce is Note for one whose count does not matter.
func (l *Line) NoteOnce(n *Note) {
	if !n.Seen() {
		l.Note(n)
	}
}

// An Encoder adds a record to the line that it was made for, with no line end.
type Encoder func(record *records.Record) error

// A result is a finished line. With more than four words, Go would copy it through memory at each call.
type result struct {
	text   []byte
	extras *extras // nil for most
}

type extras struct {
	chunks [][]byte // before the text of a long line
	sealed int      // their size
	used   *block   // that the lines before this one were in
	cost   int
	notes  []*Note
	at     lexer.Position
}

// Len also tells package parallel how much waits for the loop.
func (r *result) Len() int {
	if r.extras == nil {
		return len(r.text)
	}
	return len(r.text) + r.extras.sealed
}

// A block holds lines that wait to be printed. Using blocks again makes --jobs 2 1.5 times as fast,
// since the garbage collector would take much of the second core.
type block [64 << 10]byte

var freeBlocks = sync.Pool{New: func() any { return new(block) }}

// A worker makes the lines of one goroutine.
type worker struct {
	line       Line
	encode     Encoder
	innerMatch *Note
	noteInner  func(lexer.Position)
	block      *block // for lines that must last

	_ cpu.CacheLinePad // the next worker in memory may be another core's
}

// lineOf returns a line that lasts until the next call.
func (w *worker) lineOf(record *records.Record) (result, error) {
	l := &w.line
	l.Chunks, l.Sealed = nil, 0
	l.Bytes = l.Bytes[:0]
	l.Cost, l.notes = 0, l.notes[:0]
	if !w.innerMatch.Seen() {
		record.OnInnerMatch(w.noteInner)
	}
	err := w.encode(record)
	l.Bytes = append(l.Bytes, '\n')
	r := result{text: l.Bytes}
	if l.Sealed > 0 || l.Cost > 0 || len(l.notes) > 0 {
		r.extras = &extras{l.Chunks, l.Sealed, nil, l.Cost, slices.Clone(l.notes), record.Start}
	}
	return r, err
}

// lastingLineOf returns a line that lasts until it has been printed.
func (w *worker) lastingLineOf(record *records.Record) (result, error) {
	const minRoom = 4 << 10
	var used *block
	if cap(w.line.Bytes) < minRoom {
		used, w.block = w.block, freeBlocks.Get().(*block)
		w.line.Bytes = w.block[:0]
	}
	r, err := w.lineOf(record)
	w.line.Bytes = r.text[len(r.text):]
	if used != nil {
		r.extras = cmp.Or(r.extras, new(extras))
		r.extras.used = used
	}
	return r, err
}
