package xpath

import (
	"math/bits"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A progress has bit i set if the first i steps of a path have matched.
type progress uint64

// A Matcher follows several paths through the elements under one node.
type Matcher struct {
	// Passes answers for the element being entered whether it passes a test of content, by the
	// index that [Search.TestContent] gives that. The position is 0 unless the test needs it. If it is nil, all do.
	Passes func(test int, position int64) bool

	paths []Path
	stack []progress // one for each path, at the node and at each open element
	counters

	// The stack starts here. On its own, so small an array would share a cache line with another
	// core's, which halves the speed of both.
	firstStack [32]progress
}

// NewMatcher returns a matcher that stands at the node.
func NewMatcher(paths []Path) *Matcher {
	m := &Matcher{paths: paths, counters: countersFor(paths)}
	m.stack = m.firstStack[:0]
	for range paths {
		m.stack = append(m.stack, 1)
	}
	m.Reset()
	return m
}

// Reset goes back to the node.
func (m *Matcher) Reset() {
	if m.positionTests > 0 {
		m.resetCounts()
	}
	m.stack = m.stack[:len(m.paths)]
}

// Enter goes down to e. It returns the index of the first path that ends there, or -1, and whether
// any path can end further down.
func (m *Matcher) Enter(e *handler.Element) (first int, deeper bool) {
	first = -1
	if m.positionTests > 0 {
		m.enterCounts(m.depth())
	}
	top := len(m.stack) - len(m.paths)
	for i := range m.paths {
		steps := m.paths[i].steps
		complete := progress(1) << len(steps)
		var child progress
		for parent := m.stack[top+i] &^ complete; parent != 0; parent &= parent - 1 {
			done := bits.TrailingZeros64(uint64(parent))
			s := &steps[done]
			if s.axis == descendantAxis {
				child |= 1 << done
			}
			if s.name.Matches(&e.Name) && (len(s.tests) == 0 || m.passesTests(i, s, e)) {
				child |= 2 << done
			}
		}
		m.stack = append(m.stack, child)
		deeper = deeper || child&^complete != 0
		if first < 0 && child&complete != 0 {
			first = i
		}
	}
	return first, deeper
}

func (m *Matcher) passesTests(path int, s *step, e *handler.Element) bool {
	for i := range s.tests {
		t, position := &s.tests[i], int64(0)
		if t.counts {
			position = m.count(m.depth(), path, t)
		}
		if t.kind == contentTest && m.Passes != nil && !m.Passes(t.index, position) || !t.mayPass(e, position) {
			return false
		}
	}
	return true
}

// mayPass reports whether e passes t, as far as its start tag and position tell.
func (t *test) mayPass(e *handler.Element, position int64) bool {
	if t.kind == positionTest {
		return position == t.position
	}
	return t.kind != tagTest || t.passesTag(e, position)
}

// Leave goes up again.
func (m *Matcher) Leave() { m.stack = m.stack[:len(m.stack)-len(m.paths)] }

// depth returns the number of open elements. During Enter, the new one is not among them.
func (m *Matcher) depth() int { return len(m.stack)/len(m.paths) - 1 }

// here returns the progress of each path where the matcher stands.
func (m *Matcher) here() []progress { return m.stack[len(m.stack)-len(m.paths):] }

// EndsHere reports whether path i ends where the matcher stands.
func (m *Matcher) EndsHere(i int) bool {
	return m.stack[len(m.stack)-len(m.paths)+i]>>len(m.paths[i].steps) != 0
}

// SetStart says whether path i starts where the matcher stands. At first, all start at the node.
func (m *Matcher) SetStart(i int, starts bool) {
	m.here()[i] &^= 1
	if starts {
		m.here()[i] |= 1
	}
}

// ContentTests returns how many tests of content the paths have.
func (m *Matcher) ContentTests() (count int) {
	eachContentTest(m.paths, func(*step, *test) { count++ })
	return count
}

// NeedsContent reports whether entering e would ask Passes.
func (m *Matcher) NeedsContent(e *handler.Element) bool {
	for i, reached := range m.here() {
		steps := m.paths[i].steps
		last := &steps[len(steps)-1]
		if reached>>(len(steps)-1)&1 != 0 && last.name.Matches(&e.Name) && m.reachesContentTest(i, last, e) {
			return true
		}
	}
	return false
}

func (m *Matcher) reachesContentTest(path int, s *step, e *handler.Element) bool {
	for i := range s.tests {
		t, position := &s.tests[i], int64(0)
		if t.counts {
			position = *m.counter(m.depth(), path, t) + 1
		}
		if t.kind == contentTest || !t.mayPass(e, position) {
			return t.kind == contentTest
		}
	}
	return false
}

// Awaits reports whether the next step of some path has the name of e.
func (m *Matcher) Awaits(e *handler.Element) bool {
	for i, reached := range m.here() {
		for done := range m.paths[i].steps {
			if reached>>done&1 != 0 && m.paths[i].steps[done].name.Matches(&e.Name) {
				return true
			}
		}
	}
	return false
}

// MayEndBelow reports whether some path can end exactly so many levels under where the matcher stands.
func (m *Matcher) MayEndBelow(levels int) bool {
	for i, reached := range m.here() {
		steps := m.paths[i].steps
		for done := max(len(steps)-levels, 0); done < len(steps); done++ {
			rest := steps[done:]
			if reached>>done&1 != 0 && (len(rest) == levels || slices.ContainsFunc(rest, isDescendant)) {
				return true
			}
		}
	}
	return false
}
