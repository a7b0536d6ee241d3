package events

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// Sets of kinds.
const (
	TagKinds     = handler.KindStartElement | handler.KindEndElement
	TextKinds    = handler.KindCharacters | handler.KindIgnorableWhitespace
	ReportKinds  = handler.KindWarning | handler.KindInvalid // which no skip silences
	ProblemKinds = ReportKinds | handler.KindSkippedEntity
)

// ErrPassOver is handler.SkipElement for this module's own handlers. Their users have not chosen to
// skip anything, so an entity that was not read is still reported.
var ErrPassOver = fmt.Errorf("%w", handler.SkipElement)
