package handler

import (
	"math/bits"
	"strings"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

// A Kind is a kind of event. Kinds are bits, so a Kind is a set of them too.
type Kind uint64

// Each kind is named after the method that gets it.
const (
	KindStartElement Kind = 1 << iota
	KindEndElement
	KindCharacters
	KindIgnorableWhitespace
	KindStartDocument
	KindEndDocument
	KindLocator
	KindInstruction
	KindComment
	KindStartCDATA
	KindEndCDATA
	KindStartPrefix
	KindEndPrefix
	KindStartEntity
	KindEndEntity
	KindSkippedEntity
	KindWarning
	KindInvalid
	KindStartDTD
	KindEndDTD
	KindElementDecl
	KindAttributeDecl
	KindEntityDecl
	KindNotationDecl
)

// Sets of kinds.
const (
	ContentKinds = KindStartElement | KindEndElement | KindCharacters
	DTDKinds     = KindStartDTD | KindEndDTD | KindElementDecl | KindAttributeDecl | KindEntityDecl | KindNotationDecl
)

var kindNames = [...]string{
	"start-element", "end-element", "characters", "ignorable-whitespace", "start-document", "end-document",
	"locator", "instruction", "comment", "start-cdata", "end-cdata", "start-prefix", "end-prefix",
	"start-entity", "end-entity", "skipped-entity", "warning", "invalid", "start-dtd", "end-dtd",
	"element-decl", "attribute-decl", "entity-decl", "notation-decl",
}

// String returns the names of the kinds in k, such as "start-element", joined by "|".
func (k Kind) String() string {
	if bit := bits.TrailingZeros64(uint64(k)); bit < len(kindNames) && k == 1<<bit {
		return kindNames[bit]
	}
	var names []string
	for bit, name := range kindNames {
		if k&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, "|")
}

// KindsOf returns the kinds of event that h listens to: those it has methods for, less any that
// it turns down as a [Selector].
func KindsOf(h Content) Kind {
	kinds := ContentKinds |
		ifImplements[WhitespaceHandler](h, KindIgnorableWhitespace) |
		ifImplements[DocumentHandler](h, KindStartDocument|KindEndDocument) |
		ifImplements[LocatorHandler](h, KindLocator) |
		ifImplements[InstructionHandler](h, KindInstruction) |
		ifImplements[CommentHandler](h, KindComment) |
		ifImplements[CDATAHandler](h, KindStartCDATA|KindEndCDATA) |
		ifImplements[PrefixHandler](h, KindStartPrefix|KindEndPrefix) |
		ifImplements[EntityHandler](h, KindStartEntity|KindEndEntity) |
		ifImplements[SkippedEntityHandler](h, KindSkippedEntity) |
		ifImplements[WarningHandler](h, KindWarning) |
		ifImplements[ValidityHandler](h, KindInvalid) |
		ifImplements[dtdevents.BoundsHandler](h, KindStartDTD|KindEndDTD) |
		ifImplements[dtdevents.ElementHandler](h, KindElementDecl) |
		ifImplements[dtdevents.AttributeHandler](h, KindAttributeDecl) |
		ifImplements[dtdevents.EntityHandler](h, KindEntityDecl) |
		ifImplements[dtdevents.NotationHandler](h, KindNotationDecl)
	if s, ok := h.(Selector); ok {
		kinds &= s.Selects() | ContentKinds | KindStartDocument | KindEndDocument | ifImplements[config.Restarter](h, KindLocator)
	}
	return kinds
}

// DeclarationKind returns the kind of the event that carries d.
func DeclarationKind(d dtdevents.Declaration) Kind {
	switch d.(type) {
	case *dtdevents.Doctype:
		return KindStartDTD
	case *dtdevents.Element:
		return KindElementDecl
	case *dtdevents.Attribute:
		return KindAttributeDecl
	case *dtdevents.Entity:
		return KindEntityDecl
	case *dtdevents.Notation:
		return KindNotationDecl
	}
	return 0
}

func ifImplements[Interface any](h Content, kinds Kind) Kind {
	_, ok := h.(Interface)
	return ifSet(ok, kinds)
}

func ifSet(set bool, kinds Kind) Kind {
	if set {
		return kinds
	}
	return 0
}
