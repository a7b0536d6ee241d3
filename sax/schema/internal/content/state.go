package content

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// MaxBoxes bounds the ways in which the children so far may be counted.
const MaxBoxes = 64

// A State is where the children so far have led in a model: the rule Element Sequence Valid. It keeps its
// memory from one element to the next.
type State struct {
	model     *Model
	leaf      *Leaf // that the latest child has matched
	now, next boxes // the counts, and room for those after a move
	moves     []move

	// The numbers of the leaves that the latest recovery has jumped over lie between these two.
	jumpedFrom, jumpedTo int

	// For an all group.
	seen    []bool // for each leaf
	missing int    // how many required leaves have not been seen
}

// Start goes to the start of m.
func (s *State) Start(m *Model) {
	s.model, s.leaf = m, &m.start
	s.now.intervals, s.now.count = s.now.intervals[:0], 1
	s.jumpedTo = 0
	if m.isAll {
		s.seen = append(s.seen[:0], make([]bool, len(m.leaves))...)
		s.missing = m.required
	}
}

// IsTooAmbiguous reports whether s is past MaxBoxes.
func (s *State) IsTooAmbiguous() bool { return s.now.count > MaxBoxes }

// Step takes a child. If that may not stand here, the match has no leaf, and s stays as it is.
func (s *State) Step(space, local string) Match {
	const lookAhead = 3 // most children are for the same leaf as the last, or for one soon after it
	leaves := s.model.leaves[max(s.leaf.number, 0):]
	for _, leaf := range leaves[:min(len(leaves), lookAhead)] {
		if e := leaf.Element; leaf.isUnique && e.Name.Local == local && e.Name.Space == space && s.moveTo(leaf) {
			return Match{leaf, e}
		}
	}
	for _, match := range s.model.byName[local] {
		if match.Element.Name.Space == space && s.moveTo(match.Leaf) {
			return match
		}
	}
	for _, leaf := range s.model.wildcards {
		if leaf.Wildcard.Allows(space) && s.moveTo(leaf) {
			return Match{Leaf: leaf}
		}
	}
	return Match{}
}

// moveTo makes leaf the latest, and reports whether it may come next. If not, s stays as it is.
func (s *State) moveTo(leaf *Leaf) bool {
	switch {
	case s.model.isSmall:
		if s.leaf.followers>>uint(leaf.number)&1 == 0 {
			return false
		}
	case leaf == s.leaf && leaf.isCountedAlone:
		own, count := leaf.counters[0], &s.now.intervals[0]
		if count.least >= own.max {
			return false
		}
		*count = own.increase(*count)
	case !s.mayMoveTo(leaf):
		return false
	case s.model.isAll:
		s.seen[leaf.number] = true
		if leaf.Min > 0 {
			s.missing--
		}
	default:
		s.now, s.next = s.next, s.now
	}
	s.leaf = leaf
	return true
}

// mayMoveTo leaves the new counts in s.next.
func (s *State) mayMoveTo(leaf *Leaf) bool {
	if s.model.isAll {
		return !s.seen[leaf.number]
	}
	s.next.clear()
	s.moves = s.model.moves(s.moves[:0], s.leaf, leaf)
	for _, m := range s.moves {
		for i := range s.now.count {
			s.next.addMoved(s.now.at(i, len(s.leaf.counters)), m, leaf)
		}
	}
	return s.next.count > 0
}

// MayEnd reports whether the children so far are complete.
func (s *State) MayEnd() bool {
	switch {
	case s.leaf == &s.model.start:
		root := s.model.root
		// A choice of nothing counts as emptiable in the checks of a schema, but no children satisfy it.
		isEmptyChoice := root.Group != nil && root.Group.Compositor == component.Choice && len(root.Group.Particles) == 0
		return root.MayBeEmpty() && (!isEmptyChoice || root.Min == 0)
	case s.model.isAll:
		return s.missing == 0
	}
	for i := 0; s.leaf.endsFrom == 0 && i < s.now.count; i++ {
		if mayEnd(s.now.at(i, len(s.leaf.counters))) {
			return true
		}
	}
	return false
}

// Expected returns the first leaves that may come next, and at most limit of them. Required has those that the
// model cannot do without, and optional the others. Each is cut at the limit by itself.
func (s *State) Expected(limit int) (required, optional []*Leaf) {
	for _, leaf := range s.model.leaves {
		list := &optional
		if leaf != s.leaf && leaf.isRequired {
			list = &required
		}
		if len(*list) < limit && s.mayMoveTo(leaf) {
			*list = append(*list, leaf)
		}
	}
	return required, optional
}

// InOrder returns two lists from Expected as one, in the model's order. In an all group, required leaves stay first.
func (s *State) InOrder(required, optional []*Leaf) []*Leaf {
	all := slices.Concat(required, optional)
	if !s.model.isAll {
		slices.SortFunc(all, func(a, b *Leaf) int { return a.number - b.number })
	}
	return all
}

// UsedUp takes a child that may not stand here. If the latest child had the same name, and that may stand only
// so often, it returns how often; otherwise 0.
func (s *State) UsedUp(space, local string) int64 {
	for _, match := range s.Named(local) {
		leaf := match.Leaf
		isRepeated := leaf == s.leaf || s.model.isAll && s.seen[leaf.number]
		countsAlone := !leaf.isInRepeatedGroup() && len(leaf.Element.Substitutes) == 0
		if isRepeated && countsAlone && match.Element.Name.Space == space {
			return leaf.Max
		}
	}
	return 0
}

// Named returns the elements anywhere in the model that have a local name.
func (s *State) Named(local string) []Match { return s.model.byName[local] }

// Has reports whether any leaf of the model takes a name.
func (s *State) Has(space, local string) bool {
	return slices.ContainsFunc(s.Named(local), func(m Match) bool { return m.Element.Name.Space == space }) ||
		slices.ContainsFunc(s.model.wildcards, func(leaf *Leaf) bool { return leaf.Wildcard.Allows(space) })
}

// Belated takes a child that may not stand here. If the latest recovery has jumped over a leaf for it, the
// child is the other half of that fault, and Belated returns that match. S stays as it is.
func (s *State) Belated(space, local string) Match {
	for _, match := range s.Named(local) {
		if number := match.Leaf.number; s.jumpedFrom < number && number < s.jumpedTo && match.Element.Name.Space == space {
			return match
		}
	}
	return Match{}
}

// Recover follows a child that may not stand here. If the model has its name elsewhere, s goes on from there.
func (s *State) Recover(space, local string) (found Match) {
	for _, match := range s.Named(local) {
		isAhead := found.Leaf != nil && found.Leaf.number > s.leaf.number
		if match.Element.Name.Space == space && !isAhead {
			found = match
		}
	}
	if found.Leaf == nil || found.Leaf == s.leaf || s.model.isAll {
		return found
	}
	s.jumpedFrom, s.jumpedTo = s.leaf.number, found.Leaf.number
	s.leaf = found.Leaf
	s.now.intervals, s.now.count = s.now.intervals[:0], 1
	for range s.leaf.counters {
		s.now.intervals = append(s.now.intervals, interval{0, component.Unbounded})
	}
	return found
}
