package xpath

import "slices"

// A Search finds where paths lead in a tree. It takes each step for a whole set of elements at once,
// and so each step and test looks at an element a fixed number of times.
// Its zero value is ready, and it keeps its memory from one search to the next.
type Search[N comparable] struct {
	view[N]
	sets  []id // the memory of all sets, none of which has repeats
	texts textStarts

	// For conditions that are worked out one element at a time; see subject.go.
	text                           []byte
	evaluating                     int // how many are under way, inside each other
	conditionWork, workAtCondition int // the work of those that are done, and the search's when the outermost began
	measured                       int // the size of the attributes and texts that they have come to
	err                            error

	// For PassesAt.
	contentTests []*test
	ids          map[N]id
}

// Find passes take each node that any of all leads to from start, in document order, until take returns false.
func (s *Search[N]) Find(tree Tree[N], start N, all []Path, take func(N) (more bool)) error {
	from := s.begin(tree, start)
	var ends []id
	for i := range all {
		ends = append(ends, s.follow(from, &all[i], nil)...)
	}
	mark := s.markAll(ends)
	for n := s.top; n != none && s.err == nil; n = s.following(n) {
		if found := &s.nodes[n]; found.mark == mark && !found.imaginary && !take(found.node) {
			break
		}
	}
	return s.err
}

// Ends passes take each node that one of all leads to from start, with that path's index, in no
// particular order. The paths must be relative. A path's attribute or function is left to the caller.
func (s *Search[N]) Ends(tree Tree[N], start N, all []Path, take func(end N, path int)) error {
	from := s.begin(tree, start)
	for i := range all {
		for _, n := range s.follow(from, &all[i], nil) {
			take(s.nodes[n].node, i)
		}
	}
	return s.err
}

// TestContent passes take each element in and under start that passes a test of content in all, which
// are paths to records. Each comes with the index of the test. A test that needs a position is left to PassesAt.
func (s *Search[N]) TestContent(tree Tree[N], start N, all []Path, take func(element N, test int)) error {
	elements := s.withDescendants(s.begin(tree, start))
	s.contentTests, s.ids = s.contentTests[:0], nil
	eachContentTest(all, func(last *step, t *test) {
		s.contentTests = append(s.contentTests, t)
		if t.counts {
			return
		}
		named := s.filter(elements, func(n id) bool { return s.isNamed(n, &last.name) })
		for _, n := range s.passing(named, t) {
			take(s.nodes[n].node, t.index)
		}
	})
	return s.err
}

// PassesAt follows TestContent. It reports whether an element at a position passes the test with the given index.
func (s *Search[N]) PassesAt(element N, test int, position int64) (bool, error) {
	if s.ids == nil {
		s.ids = map[N]id{}
		for n := len(s.nodes) - 1; n > int(none); n-- {
			s.ids[s.nodes[n].node] = id(n)
		}
	}
	passes := s.evaluate(s.contentTests[test].condition, s.ids[element], int(position), 0)
	return passes, s.err
}

// begin returns the set of start alone.
func (s *Search[N]) begin(tree Tree[N], start N) []id {
	s.conditionWork, s.measured, s.err = 0, 0, nil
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
