package paths

import (
	"math/bits"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A progress has bit i set if the first i steps of a path have matched.
type progress uint64

// A Matcher follows several paths through the elements under one node.
type Matcher struct {
	paths []Path
	stack []progress // one for each path, at the node and at each open element
}

// NewMatcher returns a matcher that stands at the node.
func NewMatcher(paths []Path) *Matcher {
	m := &Matcher{paths: paths}
	m.Reset()
	return m
}

// Reset goes back to the node.
func (m *Matcher) Reset() {
	if len(m.stack) >= len(m.paths) {
		m.stack = m.stack[:len(m.paths)]
		return
	}
	m.stack = m.stack[:0]
	for range m.paths {
		m.stack = append(m.stack, 1)
	}
}

// Enter goes down to e. It returns the index of the first path that ends there, or -1, and whether
// any path can end further down.
func (m *Matcher) Enter(e *handler.Element) (first int, deeper bool) {
	first = -1
	top := len(m.stack) - len(m.paths)
	for i := range m.paths {
		steps := m.paths[i].steps
		complete := progress(1) << len(steps)
		var child progress
		for parent := m.stack[top+i] &^ complete; parent != 0; parent &= parent - 1 {
			done := bits.TrailingZeros64(uint64(parent))
			s := &steps[done]
			if s.descendant {
				child |= 1 << done
			}
			if s.name.Matches(&e.Name) && (len(s.tests) == 0 || s.passes(e)) {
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

// Leave goes up again.
func (m *Matcher) Leave() { m.stack = m.stack[:len(m.stack)-len(m.paths)] }

// EndsHere reports whether path i ends where the matcher stands.
func (m *Matcher) EndsHere(i int) bool {
	return m.stack[len(m.stack)-len(m.paths)+i]>>len(m.paths[i].steps) != 0
}

func (s *step) passes(e *handler.Element) bool {
	for i := range s.tests {
		t, passed := &s.tests[i], false
		t.name.Pick(e.Attrs, func(index int) bool {
			passed = !t.hasValue || t.value == string(e.Attrs[index].Value)
			return !passed
		})
		if !passed {
			return false
		}
	}
	return true
}
