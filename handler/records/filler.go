package records

import (
	"cmp"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// A filler is the handler that gives cells what their paths match in the record itself. A matcher
// usually says where the paths end, as the events come. If it cannot, the record is recorded and
// searched first, and its events then come from the recording.
type filler struct {
	collector
	cells []cell // a cell's index is the number of its list
	picks []pick // first those that need no step
	own   int    // how many those are

	matcher *xpath.Matcher // of the other picks
	search  *recordSearch  // in place of matcher, if a pick needs it

	countsTags bool        // a cell needs the number of the tag that it matches, so nothing may be skipped
	noted      []notedPart // what alternatives have matched at the latest start tag
}

// A cell holds one column's matches for one record.
type cell struct {
	Column
	matchList
	hasAlternatives bool
}

// wantsValue reports whether the next match is copied, and not only counted.
func (c *cell) wantsValue() bool { return c.All || c.count == 0 }

// A pick is one alternative of a column's path.
type pick struct {
	xpath.Path
	cell      int
	lastIndex int // of the attribute, in the last tag that had it
}

type notedPart struct{ cell, part int }

type recordSearch struct {
	record cursor.Recording
	search xpath.Search[int]
	paths  []xpath.Path // of the picks
	found  []foundPick  // in document order
}

type foundPick struct{ element, pick int }

// A breakRecorder also notes where comments and instructions stand, since they divide what text() gives.
type breakRecorder struct{ *cursor.Recording }

func (r breakRecorder) Comment([]byte) error {
	r.AddBreak()
	return nil
}

func (r breakRecorder) Instruction(string, []byte) error { return r.Comment(nil) }

// prepare follows the last pick.
func (f *filler) prepare() {
	f.store = func(cell int, m match) { f.cells[cell].add(m, f.cells[cell].All) }
	slices.SortStableFunc(f.picks, func(a, b pick) int { return min(a.Steps(), 1) - min(b.Steps(), 1) })
	var paths []xpath.Path
	for _, p := range f.picks {
		paths = append(paths, p.Path)
		if p.Steps() == 0 {
			f.own++
		}
	}
	f.matcher = xpath.NewMatcher(paths[f.own:])
	if slices.ContainsFunc(paths, func(p xpath.Path) bool { return p.NeedsSearch() }) {
		f.search = &recordSearch{paths: paths}
	}
}

// reset empties the cells, for a record that has so many start tags before it.
func (f *filler) reset(tags int64) {
	for i := range f.cells {
		f.cells[i].matchList = matchList{matches: f.cells[i].matches[:0]}
	}
	f.tags = tags
	f.depth, f.gathering = 0, 0
	f.captures, f.text, f.tagParts = f.captures[:0], f.text[:0], f.tagParts[:0]
	f.matcher.Reset()
}

// read fills the cells from the record at which c stands.
func (f *filler) read(c *cursor.Cursor) error {
	switch start := &c.Latest().Element; {
	case f.search != nil:
		return f.readAndSearch(c)
	case start.SelfClosing: // it needs no limit and no listening
		_ = f.StartElement(start) // neither fails
		_ = f.EndElement(start.Name)
		return c.Finish(c.Depth())
	}
	return c.Feed(f, handler.ContentKinds)
}

func (f *filler) readAndSearch(c *cursor.Cursor) error {
	s := f.search
	s.record.Reset()
	if err := c.Feed(breakRecorder{&s.record}, handler.ContentKinds|handler.KindComment|handler.KindInstruction); err != nil {
		return err
	}
	s.found = s.found[:0]
	if err := s.search.Ends(&s.record, 0, s.paths, func(element, pick int) { s.found = append(s.found, foundPick{element, pick}) }); err != nil {
		return err
	}
	slices.SortFunc(s.found, func(a, b foundPick) int { return a.element - b.element })
	found := s.found
	s.record.Walk(0, func(n int, e *handler.Event) {
		if e.Kind != handler.KindStartElement {
			_ = e.Send(f) // it never fails
			return
		}
		f.enter()
		for ; len(found) > 0 && found[0].element == n; found = found[1:] {
			f.match(&f.picks[found[0].pick], &e.Element)
		}
		f.takeNoted(&e.Element)
	})
	return nil
}

func (f *filler) StartElement(e *handler.Element) error {
	f.enter()
	below := f.picks[f.own:]
	deeper := len(below) > 0
	if f.depth == 1 {
		for i := range f.own {
			f.match(&f.picks[i], e)
		}
	} else {
		var first int
		first, deeper = f.matcher.Enter(e)
		for i := first; 0 <= i && i < len(below); i++ {
			if f.matcher.EndsHere(i) {
				f.match(&below[i], e)
			}
		}
	}
	if len(f.noted) > 0 {
		f.takeNoted(e)
	}
	if !deeper && len(f.captures) == 0 && !e.SelfClosing && !f.countsTags {
		return events.ErrPassOver
	}
	return nil
}

// match notes what p matches at e, the latest start tag.
func (f *filler) match(p *pick, e *handler.Element) {
	if p.Attr != nil {
		if i := p.Attr.Unprefixed(e.Attrs, p.lastIndex); i >= 0 { // as eachPart would, with three calls fewer
			p.lastIndex = i
			f.note(p.cell, e, i)
			return
		}
	}
	eachPart(&p.Path, e, func(part int) { f.note(p.cell, e, part) })
}

// note takes a match at once, unless another alternative may match the same part.
func (f *filler) note(cell int, e *handler.Element, part int) {
	if c := &f.cells[cell]; c.hasAlternatives {
		f.noted = append(f.noted, notedPart{cell, part})
	} else {
		f.take(cell, e, part, c.wantsValue())
	}
}

func (f *filler) takeNoted(e *handler.Element) {
	slices.SortFunc(f.noted, func(a, b notedPart) int { return cmp.Or(a.cell-b.cell, cmp.Compare(a.part, b.part)) })
	for _, n := range slices.Compact(f.noted) {
		f.take(n.cell, e, n.part, f.cells[n.cell].wantsValue())
	}
	f.noted = f.noted[:0]
}

func (f *filler) Characters(text []byte) error {
	f.addText(text)
	return nil
}

func (f *filler) EndElement(handler.Name) error {
	f.leave()
	if f.depth > 0 && f.search == nil {
		f.matcher.Leave()
	}
	return nil
}
