package schema

import (
	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/validate"
)

// neededKinds are the events that validation needs, whoever else listens.
const neededKinds = handler.ContentKinds | handler.KindStartDocument | handler.KindEntityDecl

// show gives an event to v. The error says that the document cannot be validated at all.
func show(v *validate.Validator, e *handler.Event) error {
	switch e.Kind {
	case handler.KindStartElement:
		v.StartElement(&e.Element)
	case handler.KindEndElement:
		v.EndElement()
	case handler.KindCharacters, handler.KindIgnorableWhitespace:
		v.Characters(e.Text)
	case handler.KindSkippedEntity:
		v.SkipEntity(e.Entity.Name)
	case handler.KindStartDocument:
		v.Reset()
		if e.Document.NoNamespaces {
			return errNoNamespaces
		}
	case handler.KindEntityDecl:
		if entity, ok := e.Declaration.(*dtdevents.Entity); ok && entity.Notation != "" {
			v.DeclareUnparsed(entity.Name)
		}
	}
	return nil
}

// canGoOn reports whether a fault is an event for a listener to kinds. Otherwise it ends the parse.
func canGoOn(fault *lexer.Error, kinds handler.Kind) bool {
	return fault.Class == lexer.Validity && kinds&handler.KindInvalid != 0
}
