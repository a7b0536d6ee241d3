package ranges

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// A gap follows an end tag that is in no record, or is a record's own. A range may end there, unless
// the path has counted positions in an element that is still open.
type gap struct {
	offset int64
	name   string // of the element, as written
	depth  int
}

// A scan is what came of checking a part of the document.
type scan struct {
	exit       *engine.Checkpoint // nil at the document's end, and after an error
	anyRecords bool
	inRecord   bool // it has started inside a record
	warnings   int64
	err        error
}

// scan checks the document from a checkpoint on, as far as the first gap that ends accepts. Making a
// gap's checkpoint is slow, so mayEnd is asked first.
func (f *File) scan(from *engine.Checkpoint, fence int64, mayEnd func(gap) bool, ends func(gap, *engine.Checkpoint) bool) (s scan) {
	matcher, err := f.matcher()
	if err != nil {
		return scan{err: err}
	}
	r := f.open(from, fence)
	defer r.Close()
	r.Listen(handler.KindStartDocument | handler.KindWarning)
	resent := 0 // how many start tags of the checkpoint are still to come
	if from != nil {
		resent = len(from.Open)
	}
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
		case e.Kind == handler.KindWarning:
			if resent == 0 && !r.IsResuming() {
				s.warnings++
			}
			continue
		case e.Kind == handler.KindStartElement:
			if inProlog {
				inProlog, readInProlog = false, len(r.Spending().Read)
			}
			isTested := matcher.NeedsContent(&e.Element) // it is read whole, as a record is
			if first, _ := matcher.Enter(&e.Element); first >= 0 || isTested {
				s.anyRecords = true
				s.inRecord = s.inRecord || resent > 0
				r.Skip(true)
			}
			resent = max(resent-1, 0)
			continue
		}
		resent = 0 // any that are left were inside a record
		matcher.Leave()
		if matcher.DependentDepth() > 0 {
			continue
		}
		_, end := r.Span()
		g := gap{end.Offset, e.Name.String(), r.Depth()}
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

func (f *File) matcher() (*xpath.Matcher, error) {
	if f.Path == "" {
		return xpath.NewMatcher(nil), nil
	}
	alternatives, _, err := xpath.ParseForRecords([]string{f.Path})
	if err == nil && f.Options.NoNamespaces {
		err = xpath.CheckWithoutNamespaces(alternatives)
	}
	if err != nil {
		return nil, err
	}
	return xpath.NewMatcher(alternatives), nil
}

// tagsOnly returns the file without what depends on the open start tags: records and namespaces.
// In it, a gap follows every end tag.
func (f *File) tagsOnly() *File {
	plain := *f
	plain.Path = ""
	plain.Options.NoNamespaces = true
	return &plain
}
