package records

import (
	"iter"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/events/paths"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// A Column says what a [Row] takes from a record.
type Column struct {
	// Path leads from the record to an element, which gives all the text inside it, or to an
	// attribute: "title", "a/b", ".//b", "@id", "a/@id", "." or an ancestor's "../@id".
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

// An ancestorPick is all the attributes that a column takes of one ancestor.
type ancestorPick struct {
	cell  *cell
	up    int
	names []*paths.Name

	// Many records share an ancestor, so its attributes are searched only once.
	ancestor *tagCopy
	copies   int64
	picked   []int
}

type capture struct {
	cell         *cell
	depth, index int
}

// NewRow returns a row of the given columns. The error wraps [ErrPath].
func NewRow(columns ...Column) (*Row, error) {
	row := &Row{cells: make([]cell, len(columns))}
	var below []paths.Path
	for i, column := range columns {
		row.cells[i].Column = column
		alternatives, err := paths.ParseForColumn(column.Path)
		if err != nil {
			return nil, err
		}
		row.cells[i].hasAlternatives = len(alternatives) > 1
		for _, path := range alternatives {
			switch {
			case path.Up > 0:
				row.addAbove(&row.cells[i], path)
			case path.Steps() == 0:
				row.own = append(row.own, pick{Path: path, cell: &row.cells[i]})
			default:
				row.below = append(row.below, pick{Path: path, cell: &row.cells[i]})
				below = append(below, path)
			}
			row.paths = append(row.paths, path)
		}
	}
	slices.SortStableFunc(row.above, func(a, b ancestorPick) int { return b.up - a.up })
	row.matcher = paths.NewMatcher(below)
	return row, nil
}

func (r *Row) addAbove(c *cell, path paths.Path) {
	i := slices.IndexFunc(r.above, func(p ancestorPick) bool { return p.cell == c && p.up == path.Up })
	if i < 0 {
		i = len(r.above)
		r.above = append(r.above, ancestorPick{cell: c, up: path.Up})
	}
	r.above[i].names = append(r.above[i].names, path.Attr)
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
	start := &f.stream.Latest().Element
	if start.SelfClosing {
		_ = (*filler)(row).StartElement(start) // neither fails
		_ = (*filler)(row).EndElement(start.Name)
		return f.stream.Finish(f.depth)
	}
	defer f.stream.Listen(f.stream.Listen(handler.ContentKinds))
	return f.stream.Feed((*filler)(row), start)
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

func (p *ancestorPick) takeFrom(ancestor *tagCopy) {
	if p.ancestor != ancestor || p.copies != ancestor.copies {
		p.ancestor, p.copies = ancestor, ancestor.copies
		p.picked = p.picked[:0]
		for _, name := range p.names {
			name.Pick(ancestor.attrs, func(i int) bool {
				p.picked = append(p.picked, i)
				return true
			})
		}
		p.picked = inOrderOnce(p.picked)
	}
	wanted := p.picked
	if !p.cell.All {
		wanted = wanted[:min(len(wanted), 1)]
	}
	for _, i := range wanted {
		p.cell.takeAttr(ancestor.attrs[i].Value)
	}
	p.cell.matches += len(p.picked) - len(wanted)
}

func inOrderOnce(indexes []int) []int {
	slices.Sort(indexes)
	return slices.Compact(indexes)
}

// theElement stands among the indexes of a tag's attributes for the element itself, which comes before them.
const theElement = -1

// match notes what p matches at e, the latest start tag.
func (r *Row) match(p *pick, e *handler.Element) {
	if p.Attr == nil {
		r.note(p.cell, e, theElement)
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
func (r *Row) note(c *cell, e *handler.Element, index int) {
	if !c.hasAlternatives {
		r.take(c, e, index)
		return
	}
	if len(c.noted) == 0 {
		r.matched = append(r.matched, c)
	}
	c.noted = append(c.noted, index)
}

func (r *Row) takeNoted(e *handler.Element) {
	for _, c := range r.matched {
		for _, index := range inOrderOnce(c.noted) {
			r.take(c, e, index)
		}
		c.noted = c.noted[:0]
	}
	r.matched = r.matched[:0]
}

func (r *Row) take(c *cell, e *handler.Element, index int) {
	if index != theElement {
		c.takeAttr(e.Attrs[index].Value)
	} else if c.countMatch() {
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
