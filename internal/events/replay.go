package events

import (
	"io"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A replay gives the events of a Held as its source would have, and answers for their place.
type replay struct {
	Parser   // the source's, or nil; it answers what does not depend on the place
	held     *Held
	document handler.Document
	listened handler.Kind

	event         handler.Event
	first, latest int // the held events that it stands for; they differ for a joined text
	depth         int
	skipEnd       int // the events before this one are silenced
	recordDepth   int
}

// load makes the latest event the current one.
func (r *replay) load() {
	r.first = r.latest
	r.held.write(&r.event, r.latest)
}

func (r *replay) Next() (*handler.Event, error) {
	if r.event.Kind == handler.KindEndElement {
		r.depth--
	}
	for !r.held.IsUsedUp() {
		r.latest++
		kind := r.kindAt(r.latest)
		if kind == 0 && r.held.events[r.latest].kind != handler.KindInvalid {
			continue
		}
		r.load()
		switch r.event.Kind = kind; {
		case kind == 0: // a validity error ends a parse unless it is listened to
			return nil, r.event.Problem
		case kind == handler.KindStartElement:
			r.depth++
		case kind&TextKinds != 0:
			r.joinText()
		}
		return &r.event, nil
	}
	return nil, io.EOF
}

// kindAt returns the kind as which the event n is given, or 0 if it is not.
func (r *replay) kindAt(n int) handler.Kind {
	kind := r.held.events[n].kind
	if kind == handler.KindIgnorableWhitespace && r.listened&kind == 0 {
		kind = handler.KindCharacters
	}
	if n < r.skipEnd {
		kind &= ReportKinds
	}
	return kind & (r.listened | TagKinds)
}

// joinText adds the texts that follow with nothing between them that is listened to.
func (r *replay) joinText() {
	events := r.held.events
	for n := r.latest + 1; !r.document.StreamText && events[n].kind != handler.KindInvalid; n++ {
		if kind := r.kindAt(n); kind == r.event.Kind {
			r.latest = n
		} else if kind != 0 {
			break
		}
	}
	r.event.Text = slices.Clip(r.held.text[events[r.first-1].textEnd:events[r.latest].textEnd])
}

func (r *replay) Listen(kinds handler.Kind) (previous handler.Kind) {
	previous, r.listened = r.listened, kinds
	return previous
}

func (r *replay) SetRecordDepth(depth int) (previous int) {
	previous, r.recordDepth = r.recordDepth, depth
	return previous
}

func (r *replay) Skip()                       { r.skipEnd = r.held.tag(r.latest).end }
func (r *replay) PassOver()                   { r.Skip() }
func (r *replay) SendTo(handler.Content, int) {}
func (r *replay) IsSending() bool             { return false }
func (r *replay) EndAfterTimeout()            {}
func (r *replay) BeginRecordLimit()           {} // it has held while the element was read ahead
func (r *replay) EndRecordLimit() bool        { return true }
func (r *replay) Latest() *handler.Event      { return &r.event }
func (r *replay) Document() *handler.Document { return &r.document }

func (r *replay) Depth() int {
	if r.event.Kind&(TagKinds|TextKinds) == 0 {
		return r.held.others[r.held.events[r.latest].index].depth
	}
	return r.depth
}

func (r *replay) Span() (start, end lexer.Position) { return r.Start(), r.held.span(r.latest).end }
func (r *replay) Start() lexer.Position             { return r.held.span(r.first).start }
func (r *replay) WriteStart(start *lexer.Position)  { *start = r.Start() }

func (r *replay) StartOfElement() lexer.Position {
	if r.event.Kind != handler.KindEndElement {
		return r.Start()
	}
	return r.held.span(r.held.tag(r.latest).start).start
}

func (r *replay) KeepElement() (from int64, ok bool) {
	return r.held.place(r.latest).sourceFrom, r.held.whole
}

func (r *replay) KeptElement(from int64) []byte {
	place := r.held.place(r.latest)
	keeper := &r.held.places[place.keeper]
	raw := r.held.raw[keeper.rawStart:]
	return slices.Clip(raw[from-keeper.sourceFrom : place.sourceTo-keeper.sourceFrom])
}

func (r *replay) SourceIsContent() bool { return r.held.hasContent }

func (r *replay) KeepContent(bool) (from int64) { return r.held.place(r.latest).contentFrom }

func (r *replay) KeptContent(from int64) []byte {
	start := r.held.places[0].contentFrom
	return slices.Clip(r.held.content[from-start : r.held.place(r.latest).contentTo-start])
}

func (r *replay) DropContent() {}
