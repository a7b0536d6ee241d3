package records

import (
	"encoding/binary"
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
	own     []pick // that need no step: of the record's own start tag, or of an ancestor's
	below   []pick
	matcher *paths.Matcher // of below

	depth    int
	tags     int       // how many start tags there have been
	captures []capture // the matched elements that are open
}

// A pick is one alternative of a column's path.
type pick struct {
	paths.Path
	cell      *cell
	lastIndex int // of the attribute, in the last tag that had it

	// Many records share an ancestor, so its attributes are searched only once.
	ancestor *tagCopy
	copies   int64
	picked   []int
}

type cell struct {
	Column
	matches int
	text    []byte
	values  int      // how many are finished
	first   [2]int   // the bounds of the first
	bounds  []byte   // of the others: as varints, each one's distance from the last one's start, and its size
	last    int      // that start
	pending [][2]int // the bounds of an open match, and of those inside it
	open    int
	waiting [][]byte // attributes that have matched inside it

	// What matched last, so that two alternatives do not both take it.
	tag, attr int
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
		for _, path := range alternatives {
			if path.Steps() == 0 {
				row.own = append(row.own, pick{Path: path, cell: &row.cells[i]})
			} else {
				row.below = append(row.below, pick{Path: path, cell: &row.cells[i]})
				below = append(below, path)
			}
			row.paths = append(row.paths, path)
		}
	}
	row.matcher = paths.NewMatcher(below)
	return row, nil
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
	defer f.stream.Source.Listen(f.stream.Source.Listen(handler.ContentKinds))
	return f.stream.Feed((*filler)(row), start)
}

// Matches returns how many elements or attributes a column's path has matched in the record.
func (r *Row) Matches(column int) int { return r.cells[column].matches }

// Values returns a column's values, in document order. They last until the row is filled again.
func (r *Row) Values(column int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		c := &r.cells[column]
		if c.values == 0 {
			return
		}
		from, to := c.first[0], c.first[1]
		rest := c.bounds
		for {
			if !yield(c.text[from:to:to]) || len(rest) == 0 {
				return
			}
			distance, n := binary.Uvarint(rest)
			size, m := binary.Uvarint(rest[n:])
			rest = rest[n+m:]
			from += int(distance)
			to = from + int(size)
		}
	}
}

func (r *Row) reset(ancestors []*tagCopy) {
	for i := range r.cells {
		c := &r.cells[i]
		if c.matches > 0 {
			c.clear()
		}
	}
	r.matcher.Reset()
	r.depth, r.tags = 0, 0
	r.captures = r.captures[:0]
	for i := range r.own {
		if p := &r.own[i]; 0 < p.Up && p.Up <= len(ancestors) {
			p.takeFrom(ancestors[len(ancestors)-p.Up])
		}
	}
}

func (p *pick) takeFrom(ancestor *tagCopy) {
	if p.ancestor != ancestor || p.copies != ancestor.copies {
		p.ancestor, p.copies = ancestor, ancestor.copies
		p.picked = p.picked[:0]
		p.Attr.Pick(ancestor.attrs, func(i int) bool {
			p.picked = append(p.picked, i)
			return true
		})
	}
	wanted := p.picked
	if !p.cell.All {
		wanted = wanted[:min(len(wanted), 1)]
	}
	for _, i := range wanted {
		p.cell.takeAttr(-p.Up, ancestor.attrs, i)
	}
	p.cell.matches += len(p.picked) - len(wanted)
}

func (c *cell) clear() {
	c.matches, c.values = 0, 0
	c.text, c.bounds = c.text[:0], c.bounds[:0]
	c.pending, c.waiting = c.pending[:0], c.waiting[:0]
	c.open, c.tag = 0, 0
}

// take notes the match of p at e, the latest start tag.
func (r *Row) take(p *pick, e *handler.Element) {
	c := p.cell
	if p.Attr == nil {
		if c.admits(r.tags, -1) {
			r.captures = append(r.captures, capture{c, r.depth, len(c.pending)})
			c.pending = append(c.pending, [2]int{len(c.text)})
			c.open++
		}
		return
	}
	if i := p.Attr.Unprefixed(e.Attrs, p.lastIndex); i >= 0 { // as Pick would, with two calls fewer
		p.lastIndex = i
		c.takeAttr(r.tags, e.Attrs, i)
		return
	}
	p.Attr.Pick(e.Attrs, func(i int) bool {
		c.takeAttr(r.tags, e.Attrs, i)
		return true
	})
}

// takeAttr notes the match of attrs[i]. The record's start tags are numbered from 1, and its
// ancestors' from -1 down.
func (c *cell) takeAttr(tag int, attrs []handler.Attr, i int) {
	if c.admits(tag, i) {
		c.addValue(attrs[i].Value)
	}
}

// admits counts a match, and reports whether its value is wanted.
func (c *cell) admits(tag, attr int) bool {
	if c.tag == tag && c.attr == attr {
		return false
	}
	c.tag, c.attr = tag, attr
	c.matches++
	return c.All || c.matches == 1
}

// addValue keeps an attribute's value apart from the text of the open matches, if there are any.
func (c *cell) addValue(value []byte) {
	if c.open > 0 {
		c.waiting = append(c.waiting, slices.Clone(value))
		return
	}
	c.text = append(c.text, value...)
	c.finish(len(c.text)-len(value), len(c.text))
}

func (c *cell) finish(from, to int) {
	if c.values == 0 {
		c.first[0], c.first[1] = from, to
	} else {
		c.addBounds(from, to)
	}
	c.values++
	c.last = from
}

func (c *cell) addBounds(from, to int) {
	c.bounds = binary.AppendUvarint(c.bounds, uint64(from-c.last))
	c.bounds = binary.AppendUvarint(c.bounds, uint64(to-from))
}

func (c *cell) close(index int) {
	c.pending[index][1] = len(c.text)
	c.open--
	if c.open > 0 {
		return
	}
	for _, bounds := range c.pending {
		c.finish(bounds[0], bounds[1])
	}
	for _, value := range c.waiting {
		c.addValue(value)
	}
	c.pending, c.waiting = c.pending[:0], nil
}

// A filler is a row as a handler.
type filler Row

func (f *filler) StartElement(e *handler.Element) error {
	r := (*Row)(f)
	r.depth++
	r.tags++
	deeper := len(r.below) > 0
	if r.depth == 1 {
		for i := range r.own {
			if r.own[i].Up == 0 {
				r.take(&r.own[i], e)
			}
		}
	} else {
		var first int
		first, deeper = r.matcher.Enter(e)
		for i := first; 0 <= i && i < len(r.below); i++ {
			if r.matcher.EndsHere(i) {
				r.take(&r.below[i], e)
			}
		}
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
		f.captures[last].cell.close(f.captures[last].index)
		f.captures = f.captures[:last]
	}
	f.depth--
	if f.depth > 0 {
		f.matcher.Leave()
	}
	return nil
}
