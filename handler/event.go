package handler

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An Event is one call of a handler's method, as a value. Only the fields of its Kind mean
// anything: the others may be left over from earlier events.
type Event struct {
	Kind        Kind
	Element                           // KindStartElement; for KindEndElement, the Name alone
	Text        []byte                // KindCharacters, KindIgnorableWhitespace, KindComment, KindInstruction
	Target      string                // KindInstruction
	Document    Document              // KindStartDocument
	Namespace   Namespace             // KindStartPrefix, KindEndPrefix
	Entity      Entity                // KindStartEntity, KindEndEntity, KindSkippedEntity
	Problem     *lexer.Error          // KindSkippedEntity, KindWarning, KindInvalid
	Declaration dtdevents.Declaration // KindStartDTD and the four kinds of declaration
	Locator     Locator               // KindLocator
}

// A Source gives events on request. *sax.Reader is one.
type Source interface {
	// Next returns the next event, which lasts until the next call, or io.EOF after the last.
	Next() (*Event, error)
	// Listen sets the kinds of event that Next returns from now on, and returns the kinds it
	// returned so far. The starts and ends of elements always come.
	Listen(kinds Kind) (previous Kind)
	// Locator describes the event that Next returned last.
	Locator
}

// Clone returns a copy that is the caller's to keep.
func (e *Event) Clone() *Event {
	clone := *e
	clone.Element, clone.Text, clone.Locator = Element{}, nil, nil
	switch e.Kind {
	case KindLocator:
		clone.Locator = e.Locator
	case KindStartElement:
		clone.Element = *e.Element.Clone()
	case KindEndElement:
		clone.Name = e.Name
	case KindCharacters, KindIgnorableWhitespace, KindComment, KindInstruction:
		clone.Text = bytes.Clone(e.Text)
	}
	return &clone
}

// Send calls h's method for e. If h has none, it does as the parser would: ignorable white space
// goes to Characters, a validity error or a skipped general entity is returned as the error, and
// other events are dropped.
func (e *Event) Send(h Content) error {
	switch e.Kind {
	case KindLocator:
		if h, ok := h.(LocatorHandler); ok {
			h.SetLocator(e.Locator)
		}
	case KindStartElement:
		return h.StartElement(&e.Element)
	case KindEndElement:
		return h.EndElement(e.Name)
	case KindCharacters:
		return h.Characters(e.Text)
	case KindIgnorableWhitespace:
		if h, ok := h.(WhitespaceHandler); ok {
			return h.IgnorableWhitespace(e.Text)
		}
		return h.Characters(e.Text)
	case KindStartDocument:
		if h, ok := h.(DocumentHandler); ok {
			return h.StartDocument(e.Document)
		}
	case KindEndDocument:
		if h, ok := h.(DocumentHandler); ok {
			return h.EndDocument()
		}
	case KindInstruction:
		if h, ok := h.(InstructionHandler); ok {
			return h.Instruction(e.Target, e.Text)
		}
	case KindComment:
		if h, ok := h.(CommentHandler); ok {
			return h.Comment(e.Text)
		}
	case KindStartCDATA:
		if h, ok := h.(CDATAHandler); ok {
			return h.StartCDATA()
		}
	case KindEndCDATA:
		if h, ok := h.(CDATAHandler); ok {
			return h.EndCDATA()
		}
	case KindStartPrefix:
		if h, ok := h.(PrefixHandler); ok {
			return h.StartPrefix(e.Namespace)
		}
	case KindEndPrefix:
		if h, ok := h.(PrefixHandler); ok {
			return h.EndPrefix(e.Namespace)
		}
	case KindStartEntity:
		if h, ok := h.(EntityHandler); ok {
			return h.StartEntity(e.Entity)
		}
	case KindEndEntity:
		if h, ok := h.(EntityHandler); ok {
			return h.EndEntity(e.Entity)
		}
	case KindSkippedEntity:
		if h, ok := h.(SkippedEntityHandler); ok {
			return h.SkippedEntity(e.Entity, e.Problem)
		}
		return unheardSkip(e.Entity, e.Problem)
	case KindWarning:
		if h, ok := h.(WarningHandler); ok {
			return h.Warning(e.Problem)
		}
	case KindInvalid:
		if h, ok := h.(ValidityHandler); ok {
			return h.Invalid(e.Problem)
		}
		return e.Problem
	case KindStartDTD:
		if h, ok := h.(dtdevents.BoundsHandler); ok {
			return h.StartDTD(e.Declaration.(*dtdevents.Doctype))
		}
	case KindEndDTD:
		if h, ok := h.(dtdevents.BoundsHandler); ok {
			return h.EndDTD()
		}
	case KindElementDecl:
		if h, ok := h.(dtdevents.ElementHandler); ok {
			return h.ElementDecl(e.Declaration.(*dtdevents.Element))
		}
	case KindAttributeDecl:
		if h, ok := h.(dtdevents.AttributeHandler); ok {
			return h.AttributeDecl(e.Declaration.(*dtdevents.Attribute))
		}
	case KindEntityDecl:
		if h, ok := h.(dtdevents.EntityHandler); ok {
			return h.EntityDecl(e.Declaration.(*dtdevents.Entity))
		}
	case KindNotationDecl:
		if h, ok := h.(dtdevents.NotationHandler); ok {
			return h.NotationDecl(e.Declaration.(*dtdevents.Notation))
		}
	}
	return nil
}

// unheardSkip is the outcome of a skipped entity that no one listens to. A parameter entity loses
// no content by itself: the general entities that it would have declared are reported when used.
func unheardSkip(e Entity, why *lexer.Error) error {
	if e.Parameter {
		return nil
	}
	return why
}
