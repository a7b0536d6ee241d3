package ranges

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/events/paths"
)

// A gap follows an end tag that is in no record, or is a record's own. A range may end there, unless
// the path has counted positions in an element that is still open.
type gap struct {
	offset int64
	name   string // of the element
	depth  int
}

// A scan is what came of checking a part of the document.
type scan struct {
	exit       *engine.Checkpoint // nil at the document's end, and after an error
	anyRecords bool
	err        error
}

// scan checks the document from a checkpoint on, as far as the first gap that ends accepts. Making a
// gap's checkpoint is slow, so mayEnd is asked first.
func (f *File) scan(from *engine.Checkpoint, fence int64, mayEnd func(gap) bool, ends func(gap, *engine.Checkpoint) bool) (s scan) {
	alternatives, _, err := paths.ParseForRecords([]string{f.Path})
	if err != nil {
		return scan{err: err}
	}
	matcher := paths.NewMatcher(alternatives)
	r := f.open(from, fence)
	defer r.Close()
	r.Listen(handler.KindStartDocument)
	inProlog, readInProlog := from == nil && !f.Options.Fragment, 0
	for {
		e, err := r.Next()
		switch {
		case err == io.EOF: //nolint:errorlint // a reader's error may wrap EOF
			return s
		case err != nil:
			return scan{err: err}
		case e.Kind == handler.KindStartDocument:
			matcher.Reset()
			continue
		case e.Kind == handler.KindStartElement:
			if inProlog {
				inProlog, readInProlog = false, len(r.Spending().Read)
			}
			isTested := matcher.NeedsContent(&e.Element) // it is read whole, as a record is
			if first, _ := matcher.Enter(&e.Element); first >= 0 || isTested {
				s.anyRecords = true
				r.PassOver()
			}
			continue
		}
		matcher.Leave()
		if matcher.DependentDepth() > 0 {
			continue
		}
		_, end := r.Span()
		g := gap{end.Offset, e.Name.Local, r.Depth()}
		// A checkpoint does not say which external entities have been read. Each later range would
		// count them as new input, and so escape the budget.
		if !mayEnd(g) || len(r.Spending().Read) > readInProlog {
			continue
		}
		if c, err := r.Checkpoint(); err == nil && ends(g, c) {
			s.exit = c
			return s
		}
	}
}

// scanUntil ends at the first gap that stop accepts and that can have a checkpoint.
func (f *File) scanUntil(from *engine.Checkpoint, fence int64, stop func(gap) bool) scan {
	return f.scan(from, fence, stop, func(gap, *engine.Checkpoint) bool { return true })
}
