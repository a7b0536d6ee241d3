package records

import (
	"errors"
	"iter"
	"slices"
	"strconv"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/events/paths"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Column says what a [Row] takes from a record.
type Column struct {
	// Path leads from the record to an element, which gives all the text inside it, or to an
	// attribute: "title", "a/b", ".//b", "a[last()]/b", "@id", "a/@id" or ".". It may end with
	// "text()", an element's own text without its children's, or "name()", its name as written.
	// "file()" and "line()" are the system ID and the line of [Record.Start].
	//
	// It may start at an ancestor, as in "../@id", "../name()" or "../../a/b". Of an ancestor's
	// content it gets what has ended before the record, and only from [EachWithColumns].
	Path string
	// All keeps every match. Otherwise only the first is kept, and the others are counted.
	All bool
}

// A Row holds a few values of one record after another, with no struct and no tree.
// It is not safe for concurrent use.
type Row struct {
	cells   []cell
	paths   []paths.Path
	above   []ancestorPick // outermost first
	kept    []*cell        // that take from an ancestor's content
	places  []pick         // file() and line()
	search  *recordSearch  // in place of the next three, if a column needs it
	own     []pick         // that need no step
	below   []pick
	matcher *paths.Matcher // of below

	depth    int
	captures []capture // the matched elements that are open
	matched  []*cell   // that have matches at the latest start tag, yet to be put in order
}

// A pick is one alternative of a column's path.
type pick struct {
	paths.Path
	cell      *cell
	lastIndex int // of the attribute, in the last tag that had it
}

type capture struct {
	cell         *cell
	depth, index int
}

// NewRow returns a row of the given columns. The error wraps [ErrPath].
func NewRow(columns ...Column) (*Row, error) {
	row := &Row{cells: make([]cell, len(columns))}
	for i, column := range columns {
		alternatives, err := paths.ParseForColumn(column.Path)
		if err != nil {
			return nil, err
		}
		row.cells[i].Column = column
		row.addColumn(&row.cells[i], alternatives)
	}
	slices.SortStableFunc(row.above, func(a, b ancestorPick) int { return b.up - a.up })
	var below []paths.Path
	for _, p := range row.below {
		below = append(below, p.Path)
	}
	row.matcher = paths.NewMatcher(below)
	if slices.ContainsFunc(row.paths, needsRecordSearch) {
		row.search = new(recordSearch)
	}
	return row, nil
}

func (r *Row) addColumn(c *cell, alternatives []paths.Path) {
	r.paths = append(r.paths, alternatives...)
	c.hasAlternatives = len(alternatives) > 1
	isKept := takesAncestorContent(alternatives)
	if isKept {
		r.kept = append(r.kept, c)
	}
	for _, path := range alternatives {
		switch {
		case path.Up > 0 && isKept:
		case path.Up > 0:
			r.addAbove(c, path)
		case path.Function == paths.FileFunction || path.Function == paths.LineFunction:
			r.places = append(r.places, pick{Path: path, cell: c})
		case path.Steps() == 0:
			r.own = append(r.own, pick{Path: path, cell: c})
			c.inRecord = append(c.inRecord, path)
		default:
			r.below = append(r.below, pick{Path: path, cell: c})
			c.inRecord = append(c.inRecord, path)
		}
	}
}

// Fill reads the record into row, in place of what that held.
func (r *Record) Fill(row *Row) error {
	f, err := r.claim()
	if err != nil {
		return err
	}
	if f.loose {
		f.failure = paths.CheckWithoutNamespaces(row.paths)
		if f.failure != nil {
			return f.failure
		}
	}
	row.reset(f.tags[:len(f.ancestors)])
	for i := range row.places {
		row.places[i].takePlace(&r.Start)
	}
	if (row.search != nil || row.matcher.CountsPositions()) && f.isResuming() {
		return errPartialRow
	}
	for _, c := range row.kept {
		if err := f.kept.fill(c); err != nil {
			return err
		}
	}
	err = row.read(f)
	for _, c := range row.kept {
		f.kept.await(c)
	}
	return err
}

var errPartialRow = errors.New("records: the reader was resumed inside this record, and a column needs all of it")

func (p *pick) takePlace(start *lexer.Position) {
	var value [64]byte
	if p.Function == paths.FileFunction {
		p.cell.takeValue(append(value[:0], start.SystemID...))
	} else {
		p.cell.takeValue(strconv.AppendInt(value[:0], start.Line, 10))
	}
}

// read takes what the columns match in the record itself.
func (r *Row) read(f *finder) error {
	if r.search != nil {
		return r.search.fill(r.cells, f.stream)
	}
	start := &f.stream.Latest().Element
	if start.SelfClosing {
		_ = (*filler)(r).StartElement(start) // neither fails
		_ = (*filler)(r).EndElement(start.Name)
		return f.stream.Finish(f.depth)
	}
	defer f.stream.Listen(f.stream.Listen(handler.ContentKinds))
	return f.stream.Feed((*filler)(r), start)
}

// Matches returns how many elements or attributes a column's path has matched in the record.
func (r *Row) Matches(column int) int { return r.cells[column].matches }

// Values returns a column's values, in document order. They last until the row is filled again.
func (r *Row) Values(column int) iter.Seq[[]byte] { return r.cells[column].all() }

func (r *Row) reset(ancestors []*tagCopy) {
	for i := range r.cells {
		c := &r.cells[i]
		if c.matches > 0 {
			c.clear()
		}
	}
	r.matcher.Reset()
	r.depth = 0
	r.captures = r.captures[:0]
	for i := range r.above {
		if p := &r.above[i]; p.up <= len(ancestors) {
			p.takeFrom(ancestors[len(ancestors)-p.up])
		}
	}
}

// match notes what p matches at e, the latest start tag.
func (r *Row) match(p *pick, e *handler.Element) {
	if p.Attr == nil {
		part := theElement
		if p.Function == paths.NameFunction {
			part = theName
		}
		r.note(p.cell, e, part)
		return
	}
	if i := p.Attr.Unprefixed(e.Attrs, p.lastIndex); i >= 0 { // as Pick would, with two calls fewer
		p.lastIndex = i
		r.note(p.cell, e, i)
		return
	}
	p.Attr.Pick(e.Attrs, func(i int) bool {
		r.note(p.cell, e, i)
		return true
	})
}

// note takes a match at once, unless another alternative may match the same, or something before it.
func (r *Row) note(c *cell, e *handler.Element, part int) {
	if !c.hasAlternatives {
		r.take(c, e, part)
		return
	}
	if len(c.noted) == 0 {
		r.matched = append(r.matched, c)
	}
	c.noted = append(c.noted, part)
}

func (r *Row) takeNoted(e *handler.Element) {
	for _, c := range r.matched {
		for _, part := range inOrderOnce(c.noted) {
			r.take(c, e, part)
		}
		c.noted = c.noted[:0]
	}
	r.matched = r.matched[:0]
}

func (r *Row) take(c *cell, e *handler.Element, part int) {
	switch {
	case part >= 0:
		c.takeValue(e.Attrs[part].Value)
	case part == theName:
		c.takeTagPart(e, part)
	case c.countMatch():
		r.captures = append(r.captures, capture{c, r.depth, c.openElement()})
	}
}

// A filler is a row as a handler.
type filler Row

func (f *filler) StartElement(e *handler.Element) error {
	r := (*Row)(f)
	r.depth++
	deeper := len(r.below) > 0
	if r.depth == 1 {
		for i := range r.own {
			r.match(&r.own[i], e)
		}
	} else {
		var first int
		first, deeper = r.matcher.Enter(e)
		for i := first; 0 <= i && i < len(r.below); i++ {
			if r.matcher.EndsHere(i) {
				r.match(&r.below[i], e)
			}
		}
	}
	if len(r.matched) > 0 {
		r.takeNoted(e)
	}
	if !deeper && len(r.captures) == 0 && !e.SelfClosing {
		return events.ErrPassOver
	}
	return nil
}

func (f *filler) Characters(text []byte) error {
	if len(f.captures) == 0 {
		return nil
	}
	for i := range f.cells {
		if c := &f.cells[i]; c.open > 0 {
			c.text = chars.Append(c.text, text)
		}
	}
	return nil
}

func (f *filler) EndElement(handler.Name) error {
	for last := len(f.captures) - 1; last >= 0 && f.captures[last].depth == f.depth; last-- {
		f.captures[last].cell.closeElement(f.captures[last].index)
		f.captures = f.captures[:last]
	}
	f.depth--
	if f.depth > 0 {
		f.matcher.Leave()
	}
	return nil
}
