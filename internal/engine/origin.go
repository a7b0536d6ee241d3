package engine

import (
	"hash/maphash"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A program may wrap a reader in a source of its own. This file lets package cursor find the reader
// behind such a source, and tell whether the source has changed any event.

// ReaderOf returns the reader whose very own event e is, or nil if e is a copy or comes from elsewhere.
// A reader's events point back to it through their Locator, a field that their kinds do not use.
// Only addresses are compared, since the reader behind a copy may be running on another goroutine.
func ReaderOf(e *handler.Event) *Reader {
	switch origin := e.Locator.(type) {
	case locator:
		if e == &origin.engine.event {
			return origin.engine.reader
		}
	case *queuedEvent:
		if e == &origin.Event {
			return origin.reader
		}
	}
	return nil
}

// Span implements handler.Locator.
func (q *queuedEvent) Span() (start, end lexer.Position) { return q.start, q.end }

// Depth implements handler.Locator.
func (q *queuedEvent) Depth() int { return q.depth }

// A Digest sums up a run of events of content, so that two runs can be compared.
type Digest struct{ hash maphash.Hash }

var digestSeed = maphash.MakeSeed()

// Reset starts a run.
func (d *Digest) Reset() { d.hash.SetSeed(digestSeed) }

// Equal reports whether two runs have been the same.
func (d *Digest) Equal(other *Digest) bool { return d.hash.Sum64() == other.hash.Sum64() }

// Add adds e to the run.
func (d *Digest) Add(e *handler.Event) {
	switch e.Kind {
	case handler.KindStartElement:
		maphash.WriteComparable(&d.hash, [...]string{e.Name.Prefix, e.Name.Local})
		for _, ns := range e.Namespaces {
			maphash.WriteComparable(&d.hash, ns)
		}
		for _, a := range e.Attrs {
			maphash.WriteComparable(&d.hash, [...]string{a.Name.Prefix, a.Name.Local})
			d.addText(a.Value)
		}
	case handler.KindInstruction:
		maphash.WriteComparable(&d.hash, e.Target)
		d.addText(e.Text)
	case handler.KindCharacters, handler.KindIgnorableWhitespace, handler.KindComment:
		d.addText(e.Text)
	}
	if e.Kind&(events.TagKinds|events.MarkupKinds) != 0 {
		maphash.WriteComparable(&d.hash, e.Kind)
	}
}

func (d *Digest) addText(text []byte) {
	maphash.WriteComparable(&d.hash, len(text))
	_, _ = d.hash.Write(text) // it never fails
}
