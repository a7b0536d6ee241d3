package records

import (
	"errors"
	"iter"
	"slices"
	"strconv"

	"github.com/saxifrage-xml/saxifrage/internal/xpath"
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
	filler     filler
	paths      []xpath.Path   // of all the columns
	above      []ancestorPick // outermost first
	kept       []*cell        // that take from an ancestor's content
	places     []pick         // file() and line()
	needsWhole bool           // a column is wrong if a part of the record is missing
}

// NewRow returns a row of the given columns. The error wraps [ErrPath].
func NewRow(columns ...Column) (*Row, error) {
	row := &Row{filler: filler{cells: make([]cell, len(columns))}}
	for i, column := range columns {
		alternatives, err := xpath.ParseForColumn(column.Path)
		if err != nil {
			return nil, err
		}
		row.filler.cells[i].Column = column
		row.addColumn(i, alternatives)
	}
	slices.SortStableFunc(row.above, func(a, b ancestorPick) int { return b.up - a.up })
	row.filler.prepare()
	row.needsWhole = row.needsWhole || row.filler.search != nil || row.filler.matcher.CountsPositions()
	return row, nil
}

func (r *Row) addColumn(index int, alternatives []xpath.Path) {
	c := &r.filler.cells[index]
	r.paths = append(r.paths, alternatives...)
	c.hasAlternatives = len(alternatives) > 1
	isKept := takesAncestorContent(alternatives)
	if isKept {
		r.kept = append(r.kept, c)
		r.filler.countsTags = r.filler.countsTags || c.hasAlternatives
	}
	for _, path := range alternatives {
		switch {
		case path.Up > 0 && isKept:
		case path.Up > 0:
			r.addAbove(c, path)
		case path.Function == xpath.FileFunction || path.Function == xpath.LineFunction:
			r.places = append(r.places, pick{Path: path, cell: index})
		default:
			r.filler.picks = append(r.filler.picks, pick{Path: path, cell: index})
			r.needsWhole = r.needsWhole || path.Function == xpath.TextFunction
		}
	}
}

// Fill reads the record into row, in place of what that held.
func (r *Record) Fill(row *Row) error {
	f, err := r.claim()
	if err != nil {
		return err
	}
	if f.ancestors.noNamespaces {
		f.failure = xpath.CheckWithoutNamespaces(row.paths)
		if f.failure != nil {
			return f.failure
		}
	}
	row.begin(f, &r.Start)
	if row.needsWhole && f.isResuming() {
		return errPartialRow
	}
	for _, c := range row.kept {
		if err := f.kept.fill(c); err != nil {
			return err
		}
	}
	err = row.filler.read(&f.cursor)
	for _, c := range row.kept {
		f.kept.await(c, f.open.isKept)
	}
	return err
}

var errPartialRow = errors.New("records: the reader was resumed inside this record, and a column needs all of it")

// begin empties the row, and fills the columns that need none of the record's events.
func (r *Row) begin(f *finder, start *lexer.Position) {
	var tags int64
	if f.kept != nil {
		tags = f.kept.tags
	}
	r.filler.reset(tags)
	values := &r.filler.collector
	for i := range r.above {
		if p := &r.above[i]; p.up <= len(f.ancestors.elements) {
			p.takeFrom(f.ancestors.tags[len(f.ancestors.elements)-p.up], values)
		}
	}
	for i := range r.places {
		from := len(values.tagParts)
		if r.places[i].Function == xpath.FileFunction {
			values.tagParts = append(values.tagParts, start.SystemID...)
		} else {
			values.tagParts = strconv.AppendInt(values.tagParts, start.Line, 10)
		}
		values.store(r.places[i].cell, match{value: values.tagParts[from:]})
	}
}

// Matches returns how many elements or attributes a column's path has matched in the record.
func (r *Row) Matches(column int) int { return r.filler.cells[column].count }

// Values returns a column's values, in document order. They last until the row is filled again.
func (r *Row) Values(column int) iter.Seq[[]byte] {
	c := &r.filler.cells[column]
	return func(yield func([]byte) bool) {
		for _, m := range c.inOrder() {
			if !yield(slices.Clip(m.value)) {
				return
			}
		}
	}
}
