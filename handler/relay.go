package handler

import (
	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Relay is a handler that listens to every kind of event, and passes each to one function as an
// [Event]. It is the reverse of [Event.Send].
//
// Since it listens to them, skipped entities and validity errors end the parse only if the
// function returns their Problem.
type Relay struct {
	to    func(e *Event) error
	event Event
}

// NewRelay returns a relay to the given function.
func NewRelay(to func(e *Event) error) *Relay { return &Relay{to: to} }

func (r *Relay) relay(e Event) error {
	r.event = e
	return r.to(&r.event)
}

// SetLocator relays a KindLocator event. The function's error has nowhere to go.
func (r *Relay) SetLocator(l Locator) { _ = r.relay(Event{Kind: KindLocator, Locator: l}) }

// StartElement relays a KindStartElement event.
func (r *Relay) StartElement(e *Element) error {
	return r.relay(Event{Kind: KindStartElement, Element: *e})
}

// EndElement relays a KindEndElement event.
func (r *Relay) EndElement(name Name) error {
	return r.relay(Event{Kind: KindEndElement, Element: Element{Name: name}})
}

// Characters relays a KindCharacters event.
func (r *Relay) Characters(text []byte) error {
	return r.relay(Event{Kind: KindCharacters, Text: text})
}

// IgnorableWhitespace relays a KindIgnorableWhitespace event.
func (r *Relay) IgnorableWhitespace(text []byte) error {
	return r.relay(Event{Kind: KindIgnorableWhitespace, Text: text})
}

// StartDocument relays a KindStartDocument event.
func (r *Relay) StartDocument(d Document) error {
	return r.relay(Event{Kind: KindStartDocument, Document: d})
}

// EndDocument relays a KindEndDocument event.
func (r *Relay) EndDocument() error { return r.relay(Event{Kind: KindEndDocument}) }

// Instruction relays a KindInstruction event.
func (r *Relay) Instruction(target string, data []byte) error {
	return r.relay(Event{Kind: KindInstruction, Target: target, Text: data})
}

// Comment relays a KindComment event.
func (r *Relay) Comment(text []byte) error { return r.relay(Event{Kind: KindComment, Text: text}) }

// StartCDATA relays a KindStartCDATA event.
func (r *Relay) StartCDATA() error { return r.relay(Event{Kind: KindStartCDATA}) }

// EndCDATA relays a KindEndCDATA event.
func (r *Relay) EndCDATA() error { return r.relay(Event{Kind: KindEndCDATA}) }

// StartPrefix relays a KindStartPrefix event.
func (r *Relay) StartPrefix(ns Namespace) error {
	return r.relay(Event{Kind: KindStartPrefix, Namespace: ns})
}

// EndPrefix relays a KindEndPrefix event.
func (r *Relay) EndPrefix(ns Namespace) error {
	return r.relay(Event{Kind: KindEndPrefix, Namespace: ns})
}

// StartEntity relays a KindStartEntity event.
func (r *Relay) StartEntity(e Entity) error { return r.relay(Event{Kind: KindStartEntity, Entity: e}) }

// EndEntity relays a KindEndEntity event.
func (r *Relay) EndEntity(e Entity) error { return r.relay(Event{Kind: KindEndEntity, Entity: e}) }

// SkippedEntity relays a KindSkippedEntity event.
func (r *Relay) SkippedEntity(e Entity, why *lexer.Error) error {
	return r.relay(Event{Kind: KindSkippedEntity, Entity: e, Problem: why})
}

// Warning relays a KindWarning event.
func (r *Relay) Warning(w *lexer.Error) error { return r.relay(Event{Kind: KindWarning, Problem: w}) }

// Invalid relays a KindInvalid event.
func (r *Relay) Invalid(e *lexer.Error) error { return r.relay(Event{Kind: KindInvalid, Problem: e}) }

// StartDTD relays a KindStartDTD event.
func (r *Relay) StartDTD(d *dtdevents.Doctype) error {
	return r.relay(Event{Kind: KindStartDTD, Declaration: d})
}

// EndDTD relays a KindEndDTD event.
func (r *Relay) EndDTD() error { return r.relay(Event{Kind: KindEndDTD}) }

// ElementDecl relays a KindElementDecl event.
func (r *Relay) ElementDecl(d *dtdevents.Element) error {
	return r.relay(Event{Kind: KindElementDecl, Declaration: d})
}

// AttributeDecl relays a KindAttributeDecl event.
func (r *Relay) AttributeDecl(d *dtdevents.Attribute) error {
	return r.relay(Event{Kind: KindAttributeDecl, Declaration: d})
}

// EntityDecl relays a KindEntityDecl event.
func (r *Relay) EntityDecl(d *dtdevents.Entity) error {
	return r.relay(Event{Kind: KindEntityDecl, Declaration: d})
}

// NotationDecl relays a KindNotationDecl event.
func (r *Relay) NotationDecl(d *dtdevents.Notation) error {
	return r.relay(Event{Kind: KindNotationDecl, Declaration: d})
}
