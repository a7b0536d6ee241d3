// Package events holds the small tools that everything which follows events needs: sets of kinds,
// skipping, namespace scopes, copies of tags, and excerpts. It knows nothing of the parser.
package events

import "github.com/saxifrage-xml/saxifrage/handler"

// Sets of kinds.
const (
	TagKinds     = handler.KindStartElement | handler.KindEndElement
	TextKinds    = handler.KindCharacters | handler.KindIgnorableWhitespace
	MarkupKinds  = handler.KindComment | handler.KindInstruction | handler.KindStartCDATA | handler.KindEndCDATA
	EntityBounds = handler.KindStartEntity | handler.KindEndEntity
	ReportKinds  = handler.KindWarning | handler.KindInvalid // which no skip silences
	ProblemKinds = ReportKinds | handler.KindSkippedEntity
)
