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

// begin returns the event to fill in. It is too large to build elsewhere and copy.
func (r *Relay) begin(kind Kind) *Event {
	r.event = Event{}
	r.event.Kind = kind
	return &r.event
}

// SetLocator relays a KindLocator event. The function's error has nowhere to go.
func (r *Relay) SetLocator(l Locator) {
	event := r.begin(KindLocator)
	event.Locator = l
	_ = r.to(event)
}

// StartElement relays a KindStartElement event.
func (r *Relay) StartElement(e *Element) error {
	event := r.begin(KindStartElement)
	event.Element = *e
	return r.to(event)
}

// EndElement relays a KindEndElement event.
func (r *Relay) EndElement(name Name) error {
	event := r.begin(KindEndElement)
	event.Name = name
	return r.to(event)
}

// Characters relays a KindCharacters event.
func (r *Relay) Characters(text []byte) error {
	event := r.begin(KindCharacters)
	event.Text = text
	return r.to(event)
}

// IgnorableWhitespace relays a KindIgnorableWhitespace event.
func (r *Relay) IgnorableWhitespace(text []byte) error {
	event := r.begin(KindIgnorableWhitespace)
	event.Text = text
	return r.to(event)
}

// StartDocument relays a KindStartDocument event.
func (r *Relay) StartDocument(d Document) error {
	event := r.begin(KindStartDocument)
	event.Document = d
	return r.to(event)
}

// EndDocument relays a KindEndDocument event.
func (r *Relay) EndDocument() error { return r.to(r.begin(KindEndDocument)) }

// Instruction relays a KindInstruction event.
func (r *Relay) Instruction(target string, data []byte) error {
	event := r.begin(KindInstruction)
	event.Target, event.Text = target, data
	return r.to(event)
}

// Comment relays a KindComment event.
func (r *Relay) Comment(text []byte) error {
	event := r.begin(KindComment)
	event.Text = text
	return r.to(event)
}

// StartCDATA relays a KindStartCDATA event.
func (r *Relay) StartCDATA() error { return r.to(r.begin(KindStartCDATA)) }

// EndCDATA relays a KindEndCDATA event.
func (r *Relay) EndCDATA() error { return r.to(r.begin(KindEndCDATA)) }

// StartPrefix relays a KindStartPrefix event.
func (r *Relay) StartPrefix(ns Namespace) error {
	event := r.begin(KindStartPrefix)
	event.Namespace = ns
	return r.to(event)
}

// EndPrefix relays a KindEndPrefix event.
func (r *Relay) EndPrefix(ns Namespace) error {
	event := r.begin(KindEndPrefix)
	event.Namespace = ns
	return r.to(event)
}

// StartEntity relays a KindStartEntity event.
func (r *Relay) StartEntity(e Entity) error {
	event := r.begin(KindStartEntity)
	event.Entity = e
	return r.to(event)
}

// EndEntity relays a KindEndEntity event.
func (r *Relay) EndEntity(e Entity) error {
	event := r.begin(KindEndEntity)
	event.Entity = e
	return r.to(event)
}

// SkippedEntity relays a KindSkippedEntity event.
func (r *Relay) SkippedEntity(e Entity, why *lexer.Error) error {
	event := r.begin(KindSkippedEntity)
	event.Entity, event.Problem = e, why
	return r.to(event)
}

// Warning relays a KindWarning event.
func (r *Relay) Warning(w *lexer.Error) error {
	event := r.begin(KindWarning)
	event.Problem = w
	return r.to(event)
}

// Invalid relays a KindInvalid event.
func (r *Relay) Invalid(e *lexer.Error) error {
	event := r.begin(KindInvalid)
	event.Problem = e
	return r.to(event)
}

// StartDTD relays a KindStartDTD event.
func (r *Relay) StartDTD(d *dtdevents.Doctype) error {
	event := r.begin(KindStartDTD)
	event.Declaration = d
	return r.to(event)
}

// EndDTD relays a KindEndDTD event.
func (r *Relay) EndDTD() error { return r.to(r.begin(KindEndDTD)) }

// ElementDecl relays a KindElementDecl event.
func (r *Relay) ElementDecl(d *dtdevents.Element) error {
	event := r.begin(KindElementDecl)
	event.Declaration = d
	return r.to(event)
}

// AttributeDecl relays a KindAttributeDecl event.
func (r *Relay) AttributeDecl(d *dtdevents.Attribute) error {
	event := r.begin(KindAttributeDecl)
	event.Declaration = d
	return r.to(event)
}

// EntityDecl relays a KindEntityDecl event.
func (r *Relay) EntityDecl(d *dtdevents.Entity) error {
	event := r.begin(KindEntityDecl)
	event.Declaration = d
	return r.to(event)
}

// NotationDecl relays a KindNotationDecl event.
func (r *Relay) NotationDecl(d *dtdevents.Notation) error {
	event := r.begin(KindNotationDecl)
	event.Declaration = d
	return r.to(event)
}
