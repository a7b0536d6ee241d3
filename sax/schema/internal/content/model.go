// Package content follows an element's children through its content model, and holds the constraints on
// such models.
//
// A model is the tree of its particles. Its LEAVES are the elements and wildcards. Whether one leaf may
// follow another is worked out from their ancestors, so there is no table that could grow with the square
// of the model. Occurrences are counted, and never written out; see counts.go.
package content

import "github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"

// A Model is a compiled particle. It never changes.
type Model struct {
	start     Leaf // stands before the first child
	leaves    []*Leaf
	byName    map[string][]Match // by local name
	wildcards []*Leaf
	root      *node

	isAll    bool
	required int  // of the leaves in an all group
	isSmall  bool // it has no counters, and each leaf has a mask of its followers
}

// A node is a particle at one place in a model.
type node struct {
	*component.Particle
	parent   *node
	depth    int
	index    int       // among its siblings
	before   int       // how many of its earlier siblings cannot be empty
	counters []counter // of its ancestors and itself, the outermost first
	// isRequired says that neither it nor an ancestor may be empty. An all group that is begun must be completed.
	isRequired bool

	// The least depths of an ancestor, or of itself, whose content it may start and end.
	startsFrom, endsFrom int
}

// A Leaf is an element or a wildcard in a model.
type Leaf struct {
	node
	number    int
	followers uint64 // a bit for each leaf's number
	isUnique  bool   // no other leaf can take the name of its element

	// It is counted, and no group around it repeats. So it has one count, and one way to follow itself.
	isCountedAlone bool
}

// A Match is a leaf with the declaration that it gives a child. That is nil for a wildcard.
type Match struct {
	Leaf    *Leaf
	Element *component.Element
}

// ModelOf returns the model of a type that has a particle.
func ModelOf(t *component.Type) *Model {
	t.Model.Once.Do(func() { t.Model.Compiled = compile(t.Particle).withMasks() })
	return t.Model.Compiled.(*Model)
}

func compile(p *component.Particle) *Model {
	m := &Model{byName: map[string][]Match{}, isAll: p.Group != nil && p.Group.Compositor == component.All}
	m.start.number = -1
	m.root = m.add(node{Particle: p})
	for _, leaf := range m.leaves {
		leaf.isUnique = leaf.Element != nil && !leaf.Element.IsAbstract && len(m.byName[leaf.Element.Name.Local]) == 1
		leaf.isCountedAlone = IsCounted(leaf.Particle) && !leaf.isInRepeatedGroup()
	}
	return m
}

func (n *node) isInRepeatedGroup() bool {
	for group := n.parent; group != nil; group = group.parent {
		if group.Max > 1 {
			return true
		}
	}
	return false
}

// add takes a node whose place is known, and adds the leaves in it.
func (m *Model) add(n node) *node {
	if n.parent != nil {
		n.counters = n.parent.counters
	}
	n.isRequired = !n.MayBeEmpty() && (n.parent == nil || n.parent.isRequired || m.isAll)
	if c, isCounted := counterOf(n.Particle); isCounted {
		n.counters = append(n.counters[:len(n.counters):len(n.counters)], c)
	}
	if n.Group == nil {
		return m.addLeaf(&Leaf{node: n, number: len(m.leaves)})
	}
	group, required := new(n), 0
	for _, p := range n.Group.Particles {
		if !p.MayBeEmpty() {
			required++
		}
	}
	m.required = required
	child := node{parent: group, depth: n.depth + 1}
	for i, p := range n.Group.Particles {
		child.Particle, child.index = p, i
		through := child.before // how many siblings cannot be empty, this one included
		if !p.MayBeEmpty() {
			through++
		}
		child.startsFrom, child.endsFrom = n.startsFrom, n.endsFrom
		if n.Group.Compositor == component.Sequence && child.before > 0 {
			child.startsFrom = child.depth
		}
		if n.Group.Compositor == component.Sequence && through < required {
			child.endsFrom = child.depth
		}
		m.add(child)
		child.before = through
	}
	return group
}

func (m *Model) addLeaf(leaf *Leaf) *node {
	m.leaves = append(m.leaves, leaf)
	if leaf.Wildcard != nil {
		m.wildcards = append(m.wildcards, leaf)
		return &leaf.node
	}
	add := func(e *component.Element) { m.byName[e.Name.Local] = append(m.byName[e.Name.Local], Match{leaf, e}) }
	add(leaf.Element)
	for _, substitute := range leaf.Element.Substitutes {
		add(substitute)
	}
	return &leaf.node
}

// withMasks gives each leaf of a small model its followers, so that a step tests one bit.
func (m *Model) withMasks() *Model {
	m.isSmall = len(m.leaves) <= 64 && !m.isAll
	for _, leaf := range m.leaves {
		m.isSmall = m.isSmall && len(leaf.counters) == 0
	}
	if !m.isSmall {
		return m
	}
	var buffer []move
	for _, from := range append([]*Leaf{&m.start}, m.leaves...) {
		for _, to := range m.leaves {
			buffer = m.moves(buffer[:0], from, to)
			if len(buffer) > 0 {
				from.followers |= 1 << to.number
			}
		}
	}
	return m
}

// A move leads from one leaf to another, inside a node that holds both: on to a later particle of that
// sequence, or to the node's next occurrence. From the start, the node is nil.
type move struct {
	inside  *node
	repeats bool
}

// moves appends all the ways from one leaf to another, whatever the counts.
func (m *Model) moves(all []move, from, to *Leaf) []move {
	if from == &m.start {
		if to.startsFrom == 0 {
			all = append(all, move{})
		}
		return all
	}
	// These loops end at the same node, or at two children of the leaves' nearest common ancestor.
	a, b := &from.node, &to.node
	for a.depth > b.depth {
		a = a.parent
	}
	for b.depth > a.depth {
		b = b.parent
	}
	for a != b && a.parent != b.parent {
		a, b = a.parent, b.parent
	}
	// Only from this depth on can one leaf end a node while the other starts one.
	least := max(from.endsFrom, to.startsFrom)
	if a != b {
		if a.depth >= least && a.parent.Group.Compositor == component.Sequence && a.isNextTo(b) {
			all = append(all, move{inside: a.parent})
		}
		a = a.parent
	}
	for ; a != nil && a.depth >= least; a = a.parent {
		if a.Max > 1 {
			all = append(all, move{a, true})
		}
	}
	return all
}

// isNextTo reports whether later is a later sibling of n, and all between the two may be empty.
func (n *node) isNextTo(later *node) bool {
	between := later.before - n.before
	if !n.MayBeEmpty() {
		between--
	}
	return n.index < later.index && between == 0
}
