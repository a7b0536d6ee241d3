package handler

import (
	"errors"

	"github.com/saxifrage-xml/saxifrage/lexer"
)

// Content is what every handler implements. An error from any method, here or in an optional
// interface, ends the parse and is returned by it; see [Stop] and [SkipElement] for two exceptions.
type Content interface {
	StartElement(e *Element) error
	EndElement(name Name) error

	// Characters gets all the text between two other events of content that the handler listens
	// to, with references resolved and line ends normalised. It is never empty, and never called
	// twice in a row unless sax.StreamText is on.
	Characters(text []byte) error
}

// Base does nothing for the methods of [Content]. Embed it, and override those you need.
type Base struct{}

// StartElement does nothing.
func (Base) StartElement(*Element) error { return nil }

// EndElement does nothing.
func (Base) EndElement(Name) error { return nil }

// Characters does nothing.
func (Base) Characters([]byte) error { return nil }

//nolint:staticcheck,revive,errname // named in the manner of fs.SkipAll and fs.SkipDir
var (
	// Stop, returned by any method, ends the parse with a nil error. Nothing more is read or checked.
	Stop = errors.New("stop parsing")

	// SkipElement, returned by StartElement, silences the element's content. The content is still
	// checked, warnings and validity errors still come, and so does the matching EndElement.
	SkipElement = errors.New("skip this element")
)

// A DocumentHandler is told where each document starts and ends. The end comes only if all was
// well-formed.
type DocumentHandler interface {
	StartDocument(d Document) error
	EndDocument() error
}

// A LocatorHandler is given the locator before any other event.
type LocatorHandler interface {
	SetLocator(l Locator)
}

// A Locator says where the event being handled stands. Lines are counted only when it is asked.
type Locator interface {
	// Span returns the positions of the event's first byte and of the byte after its last.
	// Both events of a self-closing tag have the tag's.
	Span() (start, end lexer.Position)
	// Depth returns the number of open elements. An element is open during its own start and end.
	Depth() int
}

// An InstructionHandler gets processing instructions.
type InstructionHandler interface {
	Instruction(target string, data []byte) error
}

// A CommentHandler gets comments.
type CommentHandler interface {
	Comment(text []byte) error
}

// A CDATAHandler is told where CDATA sections start and end. Their text goes to Characters.
type CDATAHandler interface {
	StartCDATA() error
	EndCDATA() error
}

// A PrefixHandler is told of each namespace declaration before the element that holds it, and again
// after that element's end.
type PrefixHandler interface {
	StartPrefix(ns Namespace) error
	EndPrefix(ns Namespace) error
}

// An EntityHandler is told where entities start and end: general entities in content, parameter
// entities between declarations, and the external subset.
type EntityHandler interface {
	StartEntity(e Entity) error
	EndEntity(e Entity) error
}

// A SkippedEntityHandler gets the references to entities that were not read. Without it, such a
// reference in text or in an attribute ends the parse with the error why.
type SkippedEntityHandler interface {
	SkippedEntity(e Entity, why *lexer.Error) error
}

// A WhitespaceHandler gets the white space that validation finds in element content. Without it,
// that goes to Characters.
type WhitespaceHandler interface {
	IgnorableWhitespace(text []byte) error
}

// A WarningHandler gets repairs, and doubts about the DTD.
type WarningHandler interface {
	Warning(w *lexer.Error) error
}

// A ValidityHandler gets each validity error, and lets the parse go on by returning nil; the
// verdict is then the handler's to keep. Without it, the first ends the parse.
type ValidityHandler interface {
	Invalid(e *lexer.Error) error
}

// A Selector is a handler that has methods for more events than it wants.
type Selector interface {
	// Selects returns the kinds of event that it listens to. Those of Content and DocumentHandler
	// come regardless: a filter that lost them would starve the handlers after it.
	Selects() Kind
}
