package cursor

import (
	"io"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A replay is the state of a held element as a source.
type replay struct {
	head     handler.Document
	listened handler.Kind

	event         handler.Event
	first, latest int // the held events that event stands for; they differ for a joined text
	depth         int
}

func (h *heldElement) Next() (*handler.Event, error) {
	if h.event.Kind == handler.KindEndElement {
		h.depth--
	}
	for h.latest < h.Len()-1 {
		h.latest++
		h.first = h.latest
		switch kind := h.kindAt(h.latest); {
		case kind&(events.TagKinds|events.TextKinds) != 0:
			h.loadContent(kind)
			return &h.event, nil
		case kind != 0:
			h.event = *h.other().Event
			return &h.event, nil
		case h.events[h.latest].kind == handler.KindInvalid: // it ends a parse unless it is listened to
			return nil, h.other().Problem
		}
	}
	return nil, io.EOF
}

func (h *heldElement) other() otherEvent { return h.others[h.events[h.latest].index] }

// kindAt returns the kind as which the event n is given, or 0 if it is not given.
func (h *heldElement) kindAt(n int) handler.Kind {
	kind := h.events[n].kind
	if kind == handler.KindIgnorableWhitespace && h.listened&kind == 0 {
		kind = handler.KindCharacters
	}
	return kind & (h.listened | events.TagKinds)
}

// loadContent makes the latest tag or text the event. A text is joined with those that follow it, as
// long as nothing between them is listened to.
func (h *heldElement) loadContent(kind handler.Kind) {
	h.write(&h.event, h.latest)
	h.event.Kind = kind
	if kind == handler.KindStartElement {
		h.depth++
	}
	if kind&events.TextKinds == 0 || h.head.StreamText {
		return
	}
	for n := h.latest + 1; h.events[n].kind != handler.KindInvalid; n++ {
		if next := h.kindAt(n); next == kind {
			h.latest = n
		} else if next != 0 {
			break
		}
	}
	h.event.Text = slices.Clip(h.text[h.events[h.first-1].textEnd:h.events[h.latest].textEnd])
}

func (h *heldElement) Listen(kinds handler.Kind) (previous handler.Kind) {
	previous, h.listened = h.listened, kinds
	return previous
}

func (h *heldElement) Depth() int {
	if h.event.Kind&(events.TagKinds|events.TextKinds) == 0 {
		return h.other().depth
	}
	return h.depth
}

func (h *heldElement) Span() (start, end lexer.Position) {
	return h.span(h.first).start, h.span(h.latest).end
}

func (h *heldElement) startOfElement() lexer.Position {
	if h.event.Kind == handler.KindEndElement {
		return h.span(h.tag(h.latest).start).start
	}
	return h.span(h.first).start
}
