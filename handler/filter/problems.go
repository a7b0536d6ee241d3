package filter

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
)

// Problems returns src without its warnings, validity errors and skipped entities, which go to
// take instead. If take returns an error, so does Next from then on.
//
// Text is still cut at a skipped entity.
//
// Use it to hear of those, or to get past them, while another package reads the source.
func Problems(src handler.Source, take func(e *handler.Event) error) handler.Source {
	return cursor.Observe(src, take)
}
