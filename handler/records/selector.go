package records

import (
	"cmp"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// A selector says which elements are records. Its matcher decides by start tags. For a test of
// content, it looks up an answer that was worked out when the element was held.
type selector struct {
	*xpath.Matcher
	paths  []xpath.Path
	owners []int // for each of paths, which of the caller's it is an alternative of

	// carriesState is set if start tags alone cannot tell: a path counts positions, or tests content.
	carriesState bool

	cursor *cursor.Cursor
	search xpath.Search[int]
	tests  int    // how many tests of content the paths have
	passed []bool // so many answers for each event of the held element
}

func (s *selector) parse(texts []string, c *cursor.Cursor) (err error) {
	s.paths, s.owners, err = xpath.ParseForRecords(texts)
	s.Matcher = xpath.NewMatcher(s.paths)
	s.Passes, s.cursor = s.passes, c
	s.tests = s.ContentTests()
	s.carriesState = s.tests > 0 || s.CountsPositions()
	return err
}

// needsContent reports whether e must be held before it can be entered.
func (s *selector) needsContent(e *handler.Element) bool {
	return s.tests > 0 && !s.cursor.IsHolding() && s.NeedsContent(e)
}

// test tries the tests of content on all the held elements at once. Trying each when the finder comes
// to it would be quadratic in their depth.
func (s *selector) test(held *cursor.Recording) error {
	if s.tests == 0 {
		return nil
	}
	s.passed = append(s.passed[:0], make([]bool, held.Len()*s.tests)...)
	return s.search.TestContent(held, 0, s.paths, func(element, test int) { s.passed[element*s.tests+test] = true })
}

// passes answers for the latest start tag. An element that was open before the loop began is no record.
func (s *selector) passes(test int, position int64) bool {
	if !s.cursor.IsHolding() || position < 0 {
		return false
	}
	if position == 0 {
		return s.passed[s.cursor.HeldEvent()*s.tests+test]
	}
	passes, err := s.search.PassesAt(s.cursor.HeldEvent(), test, position)
	s.cursor.Err = cmp.Or(s.cursor.Err, err)
	return passes
}
