package records

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// This file fills the columns that start with "..".

// An ancestorPick is all that a column takes of one ancestor's start tag.
type ancestorPick struct {
	cell  *cell
	up    int
	paths []xpath.Path

	// Many records share an ancestor, so its attributes are searched only once.
	ancestor *tagCopy
	copies   int64
	picked   []int
}

func (r *Row) addAbove(c *cell, path xpath.Path) {
	i := slices.IndexFunc(r.above, func(p ancestorPick) bool { return p.cell == c && p.up == path.Up })
	if i < 0 {
		i = len(r.above)
		r.above = append(r.above, ancestorPick{cell: c, up: path.Up})
	}
	r.above[i].paths = append(r.above[i].paths, path)
}

func (p *ancestorPick) takeFrom(ancestor *tagCopy, values *collector) {
	if p.ancestor != ancestor || p.copies != ancestor.copies {
		p.ancestor, p.copies = ancestor, ancestor.copies
		p.picked = p.picked[:0]
		for i := range p.paths {
			eachPart(&p.paths[i], &ancestor.element, func(part int) { p.picked = append(p.picked, part) })
		}
		slices.Sort(p.picked)
		p.picked = slices.Compact(p.picked)
	}
	wanted := p.picked
	if !p.cell.All {
		wanted = wanted[:min(len(wanted), 1)]
	}
	for _, part := range wanted {
		p.cell.add(match{order{-int64(p.up), part}, values.copyOfTagPart(&ancestor.element, part)}, p.cell.All)
	}
	p.cell.count += len(p.picked) - len(wanted)
}

// originsOf returns the origins of a column whose ancestor exists, each with the depth of that.
func (k *keptContent) originsOf(column Column) iter.Seq2[int, int] {
	return func(yield func(origin, depth int) bool) {
		for i := range k.origins {
			depth := k.depth + 1 - k.origins[i].up
			if k.origins[i].column == column && depth >= 0 && !yield(i, depth) {
				return
			}
		}
	}
}

// fill gives c, which is empty, what has been kept for the record that starts next.
func (k *keptContent) fill(c *cell) error {
	if k == nil || !slices.ContainsFunc(k.origins, func(o keptOrigin) bool { return o.column == c.Column }) {
		return fmt.Errorf("%w %s: an ancestor's content is kept only for the columns that are named when the loop begins; "+
			"use records.EachWithColumns or parallel.MapWithColumns", ErrPath, quote.Text(c.Path))
	}
	for origin, depth := range k.originsOf(c.Column) {
		if k.levels[depth].isUnknown && k.origins[origin].hasContent {
			return fmt.Errorf("records: the column %s takes from an ancestor's content, which is not known: the reader was resumed, or had been moved, inside that", quote.Text(c.Path))
		}
		list := &k.lists[depth*len(k.origins)+origin]
		for _, m := range list.matches {
			c.add(m, c.All)
		}
		c.count += list.count - len(list.matches)
	}
	return nil
}

// await has a warning given if more comes for c, which is filled, and would have shown in it.
func (k *keptContent) await(c *cell, recordIsKept bool) {
	before := order{tag: math.MaxInt64}
	if c.count > 0 && !c.All {
		// Only a match that has started before the first value counts: an open ancestor, or one in the record.
		if !c.hasAlternatives || !recordIsKept && len(k.captures) == 0 {
			return
		}
		before = c.matches[0].order
		if !recordIsKept && before.tag > k.tags {
			before = order{k.tags + 1, theElement} // the record's tags will not be counted
		}
	}
	for origin, depth := range k.originsOf(c.Column) {
		if list := &k.lists[depth*len(k.origins)+origin]; k.origins[origin].hasContent && list.awaitedBefore.compare(before) < 0 {
			list.awaitedBefore = before
			k.noteState(depth)
		}
	}
}
