package handler

import (
	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// Funcs is a handler made of optional functions, each for the method of the same name. It listens
// to just the events that it has a function for. Pass a pointer to it.
type Funcs struct {
	OnLocator             func(l Locator)
	OnStartElement        func(e *Element) error
	OnEndElement          func(name Name) error
	OnCharacters          func(text []byte) error
	OnIgnorableWhitespace func(text []byte) error
	OnStartDocument       func(d Document) error
	OnEndDocument         func() error
	OnInstruction         func(target string, data []byte) error
	OnComment             func(text []byte) error
	OnStartCDATA          func() error
	OnEndCDATA            func() error
	OnStartPrefix         func(ns Namespace) error
	OnEndPrefix           func(ns Namespace) error
	OnStartEntity         func(e Entity) error
	OnEndEntity           func(e Entity) error
	OnSkippedEntity       func(e Entity, why *lexer.Error) error
	OnWarning             func(w *lexer.Error) error
	OnInvalid             func(e *lexer.Error) error
	OnStartDTD            func(d *dtdevents.Doctype) error
	OnEndDTD              func() error
	OnElementDecl         func(d *dtdevents.Element) error
	OnAttributeDecl       func(d *dtdevents.Attribute) error
	OnEntityDecl          func(d *dtdevents.Entity) error
	OnNotationDecl        func(d *dtdevents.Notation) error
}

// Selects returns the kinds that f has a function for.
func (f *Funcs) Selects() Kind {
	return ifSet(f.OnLocator != nil, KindLocator) |
		ifSet(f.OnStartElement != nil, KindStartElement) |
		ifSet(f.OnEndElement != nil, KindEndElement) |
		ifSet(f.OnCharacters != nil, KindCharacters) |
		ifSet(f.OnIgnorableWhitespace != nil, KindIgnorableWhitespace) |
		ifSet(f.OnStartDocument != nil, KindStartDocument) |
		ifSet(f.OnEndDocument != nil, KindEndDocument) |
		ifSet(f.OnInstruction != nil, KindInstruction) |
		ifSet(f.OnComment != nil, KindComment) |
		ifSet(f.OnStartCDATA != nil, KindStartCDATA) |
		ifSet(f.OnEndCDATA != nil, KindEndCDATA) |
		ifSet(f.OnStartPrefix != nil, KindStartPrefix) |
		ifSet(f.OnEndPrefix != nil, KindEndPrefix) |
		ifSet(f.OnStartEntity != nil, KindStartEntity) |
		ifSet(f.OnEndEntity != nil, KindEndEntity) |
		ifSet(f.OnSkippedEntity != nil, KindSkippedEntity) |
		ifSet(f.OnWarning != nil, KindWarning) |
		ifSet(f.OnInvalid != nil, KindInvalid) |
		ifSet(f.OnStartDTD != nil, KindStartDTD) |
		ifSet(f.OnEndDTD != nil, KindEndDTD) |
		ifSet(f.OnElementDecl != nil, KindElementDecl) |
		ifSet(f.OnAttributeDecl != nil, KindAttributeDecl) |
		ifSet(f.OnEntityDecl != nil, KindEntityDecl) |
		ifSet(f.OnNotationDecl != nil, KindNotationDecl)
}

// SetLocator calls OnLocator.
func (f *Funcs) SetLocator(l Locator) {
	if f.OnLocator != nil {
		f.OnLocator(l)
	}
}

// StartElement calls OnStartElement.
func (f *Funcs) StartElement(e *Element) error { return callWith(f.OnStartElement, e) }

// EndElement calls OnEndElement.
func (f *Funcs) EndElement(name Name) error { return callWith(f.OnEndElement, name) }

// Characters calls OnCharacters.
func (f *Funcs) Characters(text []byte) error { return callWith(f.OnCharacters, text) }

// IgnorableWhitespace calls OnIgnorableWhitespace, or else OnCharacters.
func (f *Funcs) IgnorableWhitespace(text []byte) error {
	if f.OnIgnorableWhitespace == nil {
		return f.Characters(text)
	}
	return f.OnIgnorableWhitespace(text)
}

// StartDocument calls OnStartDocument.
func (f *Funcs) StartDocument(d Document) error { return callWith(f.OnStartDocument, d) }

// EndDocument calls OnEndDocument.
func (f *Funcs) EndDocument() error { return call(f.OnEndDocument) }

// Instruction calls OnInstruction.
func (f *Funcs) Instruction(target string, data []byte) error {
	if f.OnInstruction == nil {
		return nil
	}
	return f.OnInstruction(target, data)
}

// Comment calls OnComment.
func (f *Funcs) Comment(text []byte) error { return callWith(f.OnComment, text) }

// StartCDATA calls OnStartCDATA.
func (f *Funcs) StartCDATA() error { return call(f.OnStartCDATA) }

// EndCDATA calls OnEndCDATA.
func (f *Funcs) EndCDATA() error { return call(f.OnEndCDATA) }

// StartPrefix calls OnStartPrefix.
func (f *Funcs) StartPrefix(ns Namespace) error { return callWith(f.OnStartPrefix, ns) }

// EndPrefix calls OnEndPrefix.
func (f *Funcs) EndPrefix(ns Namespace) error { return callWith(f.OnEndPrefix, ns) }

// StartEntity calls OnStartEntity.
func (f *Funcs) StartEntity(e Entity) error { return callWith(f.OnStartEntity, e) }

// EndEntity calls OnEndEntity.
func (f *Funcs) EndEntity(e Entity) error { return callWith(f.OnEndEntity, e) }

// SkippedEntity calls OnSkippedEntity, or answers as a handler without the method would.
func (f *Funcs) SkippedEntity(e Entity, why *lexer.Error) error {
	if f.OnSkippedEntity == nil {
		return unheardSkip(e, why)
	}
	return f.OnSkippedEntity(e, why)
}

// Warning calls OnWarning.
func (f *Funcs) Warning(w *lexer.Error) error { return callWith(f.OnWarning, w) }

// Invalid calls OnInvalid, or returns e.
func (f *Funcs) Invalid(e *lexer.Error) error {
	if f.OnInvalid == nil {
		return e
	}
	return f.OnInvalid(e)
}

// StartDTD calls OnStartDTD.
func (f *Funcs) StartDTD(d *dtdevents.Doctype) error { return callWith(f.OnStartDTD, d) }

// EndDTD calls OnEndDTD.
func (f *Funcs) EndDTD() error { return call(f.OnEndDTD) }

// ElementDecl calls OnElementDecl.
func (f *Funcs) ElementDecl(d *dtdevents.Element) error { return callWith(f.OnElementDecl, d) }

// AttributeDecl calls OnAttributeDecl.
func (f *Funcs) AttributeDecl(d *dtdevents.Attribute) error { return callWith(f.OnAttributeDecl, d) }

// EntityDecl calls OnEntityDecl.
func (f *Funcs) EntityDecl(d *dtdevents.Entity) error { return callWith(f.OnEntityDecl, d) }

// NotationDecl calls OnNotationDecl.
func (f *Funcs) NotationDecl(d *dtdevents.Notation) error { return callWith(f.OnNotationDecl, d) }

func call(f func() error) error {
	if f == nil {
		return nil
	}
	return f()
}

func callWith[Arg any](f func(Arg) error, arg Arg) error {
	if f == nil {
		return nil
	}
	return f(arg)
}
