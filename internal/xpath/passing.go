package xpath

import (
	"iter"
	"slices"
)

// This file applies the tests of a step to a set.

// passing returns those of set that pass t, in their order. Siblings stand together in set.
func (s *Search[N]) passing(set []id, t *test) []id {
	if t.kind == positionTest || t.kind == lastTest {
		return s.atPosition(set, t)
	}
	if !t.counts && t.kind != sizeTest {
		return s.holding(set, t.condition)
	}
	var passed []id
	for siblings := range s.siblingRuns(set) {
		for i, n := range siblings {
			if s.evaluate(t.condition, n, i+1, len(siblings)) {
				passed = append(passed, n)
			}
		}
	}
	return passed
}

// holding returns those of set for which e holds, in their order. E needs no position. As far as it
// can, holding works on the whole set at once, which takes linear time.
func (s *Search[N]) holding(set []id, e *expression) (passed []id) {
	switch {
	case e.isMatch() && len(e.paths) == 1:
		return s.withMatch(set, &e.paths[0], &e.comparison)
	case e.isMatch():
		for i := range e.paths {
			passed = append(passed, s.withMatch(set, &e.paths[i], &e.comparison)...)
		}
	case e.op == and:
		for _, operand := range e.operands {
			set = s.holding(set, operand)
		}
		return set
	case e.op == or:
		for _, operand := range e.operands {
			passed = append(passed, s.holding(set, operand)...)
		}
	case e.op == notCall:
		mark := s.markAll(s.holding(set, e.operands[0]))
		return s.filter(set, func(n id) bool { return s.nodes[n].mark != mark })
	default:
		for _, n := range set {
			if s.evaluate(e, n, 0, 0) {
				passed = append(passed, n)
			}
		}
		return passed
	}
	return s.marked(set, s.markAll(passed))
}

func (s *Search[N]) marked(set []id, mark int) []id {
	return s.filter(set, func(n id) bool { return s.nodes[n].mark == mark })
}

// siblingRuns takes a set in which siblings stand together.
func (s *Search[N]) siblingRuns(set []id) iter.Seq[[]id] {
	return func(yield func([]id) bool) {
		for len(set) > 0 {
			size := 1
			for size < len(set) && s.nodes[set[size]].parent == s.nodes[set[0]].parent {
				size++
			}
			if s.work += size; !yield(set[:size]) {
				return
			}
			set = set[size:]
		}
	}
}

func (s *Search[N]) atPosition(set []id, t *test) []id {
	length := len(s.sets)
	for siblings := range s.siblingRuns(set) {
		position := t.position
		if t.kind == lastTest {
			position = int64(len(siblings)) - t.position
		}
		if 1 <= position && position <= int64(len(siblings)) {
			s.sets = append(s.sets, siblings[position-1])
		}
	}
	return s.setFrom(length)
}

// withMatch returns those of set from which p leads to a value that c accepts. Following p from
// each alone would be quadratic, so it follows p from all, and then goes back from where it has ended.
func (s *Search[N]) withMatch(set []id, p *Path, c *comparison) []id {
	var trail []move
	ends := s.accepted(s.follow(set, p, &trail), p, c)
	for _, m := range slices.Backward(trail) {
		ends = s.goBack(m, ends)
	}
	return ends
}

func (s *Search[N]) accepted(set []id, p *Path, c *comparison) []id {
	switch {
	case p.Attr != nil:
		return s.filter(set, func(n id) bool {
			return s.nodes[n].name != nil && c.acceptsAttr(p.Attr, s.tree.Attrs(s.nodes[n].node))
		})
	case c.compares:
		s.beginTexts(len(c.value) + 1) // one byte more tells a longer text from the value
		return s.filter(set, func(n id) bool { return c.accepts(s.textStart(n)) })
	}
	return set
}

// goBack returns the nodes from which m leads to one of ends.
func (s *Search[N]) goBack(m move, ends []id) []id {
	if m.axis == parentAxis {
		mark := s.markAll(ends)
		return s.filter(m.from, func(n id) bool { return s.nodes[s.nodes[n].parent].mark == mark })
	}
	mark := s.newMark()
	for _, n := range ends {
		above := s.nodes[n].parent
		for above != none && s.setMark(above, mark) && m.axis == descendantAxis {
			above = s.nodes[above].parent
		}
	}
	return s.marked(m.from, mark)
}

// textStarts holds the first bytes of all the text in elements. Each is made from its children's,
// so no text is visited again for every element around it.
type textStarts struct {
	bytes        []byte // a node's from and to are indexes in it
	limit        int
	opened, done int // marks
	stack        []id
}

func (s *Search[N]) beginTexts(limit int) {
	t := &s.texts
	t.bytes, t.limit = t.bytes[:0], limit
	t.opened = s.newMark()
	t.done = s.newMark()
}

func (s *Search[N]) textStart(n id) []byte {
	t := &s.texts
	t.stack = append(t.stack[:0], n)
	for len(t.stack) > 0 {
		top := t.stack[len(t.stack)-1]
		if s.nodes[top].mark != t.done && s.setMark(top, t.opened) {
			for child := range s.children(top) {
				t.stack = append(t.stack, child)
			}
			continue
		}
		if s.setMark(top, t.done) {
			s.joinTexts(top)
		}
		t.stack = t.stack[:len(t.stack)-1]
	}
	return t.bytes[s.nodes[n].from:s.nodes[n].to]
}

// joinTexts works out the start of n's text, once those of its children are known.
func (s *Search[N]) joinTexts(n id) {
	t := &s.texts
	element := s.nodes[n].firstChild
	if s.nodes[n].imaginary {
		s.nodes[n].from, s.nodes[n].to = s.nodes[element].from, s.nodes[element].to
		return
	}
	from := len(t.bytes)
	for child := range s.childNodes(n) {
		s.work++
		room := t.limit - (len(t.bytes) - from)
		inner := &s.nodes[element]
		isNext := element != none && child == inner.node
		if isNext && inner.name != nil {
			t.bytes = append(t.bytes, t.bytes[inner.from:min(inner.to, inner.from+room)]...)
		} else {
			t.bytes = s.tree.AppendText(t.bytes, child, room)
		}
		if isNext {
			element = inner.nextSibling
		}
	}
	s.nodes[n].from, s.nodes[n].to = from, len(t.bytes)
}
