package content

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// The children so far decide the leaf, but not always the counts: after <a/><a/>, the group in
// (a{1,2}){2} may be in its first or in its second occurrence. So a state has a set of BOXES. A box has an
// interval for each counter around the leaf. Boxes are joined wherever they can be, so there is mostly one.

// A counter belongs to a particle whose occurrences are neither optional nor without limit.
type counter struct{ min, max int64 }

func counterOf(p *component.Particle) (c counter, isCounted bool) {
	c = counter{p.Min, p.Max}
	if p.MayBeEmpty() {
		c.min = 0 // empty occurrences make up the rest
	}
	return c, c.min > 1 || 1 < c.max && c.max < component.Unbounded
}

// IsCounted reports whether the occurrences of p must be counted.
func IsCounted(p *component.Particle) bool {
	_, isCounted := counterOf(p)
	return isCounted
}

// An interval has the counts that a counter may have. Only the least says whether the particle may come
// again, and only the most whether it may end. So most is Unbounded once it has reached the minimum, and
// least stays 0 if there is no maximum.
type interval struct{ least, most int64 }

func (c counter) increase(i interval) interval {
	if c.max != component.Unbounded {
		i.least++
	}
	if i.most >= c.min-1 {
		return interval{i.least, component.Unbounded}
	}
	return interval{i.least, i.most + 1}
}

// mayEnd reports whether the particles of box, which are the innermost ones, have stood often enough.
func mayEnd(box []interval) bool {
	return !slices.ContainsFunc(box, func(i interval) bool { return i.most != component.Unbounded })
}

// boxes is a set of boxes of one size. If that size is 0, it is enough to know whether there is one.
type boxes struct {
	intervals []interval
	count     int
}

func (b *boxes) at(i, size int) []interval { return b.intervals[i*size:][:size] }

func (b *boxes) clear() { b.intervals, b.count = b.intervals[:0], 0 }

// addMoved adds what m makes of box, if its counts allow that move.
func (b *boxes) addMoved(box []interval, m move, to *Leaf) {
	shared, repeats := 0, false
	if m.inside != nil {
		_, isCounted := counterOf(m.inside.Particle)
		shared, repeats = len(m.inside.counters), m.repeats && isCounted
	}
	if !mayEnd(box[shared:]) || repeats && box[shared-1].least >= to.counters[shared-1].max {
		return
	}
	b.intervals = append(b.intervals, box[:shared]...)
	if repeats {
		b.intervals[len(b.intervals)-1] = to.counters[shared-1].increase(box[shared-1])
	}
	for _, c := range to.counters[shared:] {
		b.intervals = append(b.intervals, c.increase(interval{}))
	}
	b.count++
	b.joinLast(len(to.counters))
}

// joinLast joins the last box with others, for as long as that adds no counts.
func (b *boxes) joinLast(size int) {
	for i := 0; i < b.count-1; i++ {
		last := b.at(b.count-1, size)
		other := b.at(i, size)
		if !canJoin(last, other) {
			continue
		}
		for j := range last {
			last[j] = interval{min(last[j].least, other[j].least), max(last[j].most, other[j].most)}
		}
		b.intervals = slices.Delete(b.intervals, i*size, (i+1)*size)
		b.count--
		i = -1
	}
}

// canJoin reports whether one box holds the other, or they differ in one interval only, and touch there.
func canJoin(a, b []interval) bool {
	holds := true
	isHeld := true
	differences := 0
	touch := true
	for i := range a {
		holds = holds && a[i].least <= b[i].least && a[i].most >= b[i].most
		isHeld = isHeld && a[i].least >= b[i].least && a[i].most <= b[i].most
		if a[i] != b[i] {
			differences++
			touch = a[i].least-1 <= b[i].most && b[i].least-1 <= a[i].most
		}
	}
	return holds || isHeld || differences == 1 && touch
}
