package xpath

import "slices"

// A Search finds where paths lead in a tree. It takes each step for a whole set of elements at once,
// and so each step and test looks at an element a fixed number of times.
// Its zero value is ready, and it keeps its memory from one search to the next.
type Search[N comparable] struct {
	view[N]
	sets  []id // the memory of all sets, none of which has repeats
	texts textStarts
}

// Find passes take each node that any of all leads to from start, in document order, until take returns false.
func (s *Search[N]) Find(tree Tree[N], start N, all []Path, take func(N) (more bool)) {
	from := s.begin(tree, start)
	var ends []id
	for i := range all {
		ends = append(ends, s.follow(from, &all[i], nil)...)
	}
	mark := s.markAll(ends)
	for n := s.top; n != none; n = s.following(n) {
		if found := &s.nodes[n]; found.mark == mark && !found.imaginary && !take(found.node) {
			return
		}
	}
}

// Ends passes take each node that one of all leads to from start, with that path's index, in no
// particular order. The paths must be relative. A path's attribute or function is left to the caller.
func (s *Search[N]) Ends(tree Tree[N], start N, all []Path, take func(end N, path int)) {
	from := s.begin(tree, start)
	for i := range all {
		for _, n := range s.follow(from, &all[i], nil) {
			take(s.nodes[n].node, i)
		}
	}
}

// TestContent passes take each element in and under start that passes a test of content in all, which
// are paths to records. Each comes with the index of the test.
func (s *Search[N]) TestContent(tree Tree[N], start N, all []Path, take func(element N, test int)) {
	elements := s.withDescendants(s.begin(tree, start))
	eachContentTest(all, func(last *step, t *test) {
		named := s.filter(elements, func(n id) bool { return s.isNamed(n, &last.name) })
		for _, n := range s.passing(named, t) {
			take(s.nodes[n].node, t.index)
		}
	})
}

// begin returns the set of start alone.
func (s *Search[N]) begin(tree Tree[N], start N) []id {
	s.sets = append(s.sets[:0], s.reset(tree, start))
	return s.setFrom(0)
}

// setFrom returns what has been added to s.sets since it had that length.
func (s *Search[N]) setFrom(length int) []id { return slices.Clip(s.sets[length:]) }

// A move is a step that has been taken from a set.
type move struct {
	from []id
	axis axis
}

// follow returns where p leads from any of set. It adds its moves to trail, if that is not nil.
func (s *Search[N]) follow(set []id, p *Path, trail *[]move) []id {
	if p.Absolute {
		set = []id{s.document()}
	}
	up := step{axis: parentAxis}
	for i := -p.Up; i < len(p.steps) && len(set) > 0; i++ {
		next := &up
		if i >= 0 {
			next = &p.steps[i]
		}
		if trail != nil {
			*trail = append(*trail, move{set, next.axis})
		}
		set = s.take(set, next)
	}
	return set
}

func (s *Search[N]) take(set []id, next *step) []id {
	switch next.axis {
	case parentAxis:
		return s.parents(set)
	case descendantAxis:
		set = s.withDescendants(set)
	}
	set = s.childrenNamed(set, &next.name)
	for i := range next.tests {
		set = s.passing(set, &next.tests[i])
	}
	return set
}

func (s *Search[N]) parents(set []id) []id {
	length, mark := len(s.sets), s.newMark()
	for _, n := range set {
		if parent := s.parent(n); parent != none && s.setMark(parent, mark) {
			s.sets = append(s.sets, parent)
		}
	}
	return s.setFrom(length)
}

func (s *Search[N]) withDescendants(set []id) []id {
	length, mark := len(s.sets), s.markAll(set)
	s.sets = append(s.sets, set...)
	for i := length; i < len(s.sets); i++ {
		for child := range s.children(s.sets[i]) {
			if s.setMark(child, mark) {
				s.sets = append(s.sets, child)
			}
		}
	}
	return s.setFrom(length)
}

// childrenNamed returns a set in which siblings stand together, in order.
func (s *Search[N]) childrenNamed(set []id, name *Name) []id {
	length := len(s.sets)
	for _, n := range set {
		for child := range s.children(n) {
			if s.isNamed(child, name) {
				s.sets = append(s.sets, child)
			}
		}
	}
	return s.setFrom(length)
}

func (s *Search[N]) isNamed(n id, name *Name) bool {
	return s.nodes[n].name != nil && name.Matches(s.nodes[n].name)
}

func (s *Search[N]) markAll(set []id) (mark int) {
	mark = s.newMark()
	for _, n := range set {
		s.setMark(n, mark)
	}
	return mark
}

// filter returns those of set that keep accepts, in their order. Keep must make no set.
func (s *Search[N]) filter(set []id, keep func(id) bool) []id {
	length := len(s.sets)
	for _, n := range set {
		s.work++
		if keep(n) {
			s.sets = append(s.sets, n)
		}
	}
	return s.setFrom(length)
}
