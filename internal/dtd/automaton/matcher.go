package automaton

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
)

// A State is how far an element's children have come in its model.
type State struct {
	model     *Model
	positions []int32 // rising; none before the first child
	lost      bool    // after an error: any position may follow
	accepts   bool
	salt      uint // for Hash
}

// Accepts reports whether the element may end here.
func (s *State) Accepts() bool { return s.accepts }

// Model returns the model that s belongs to.
func (s *State) Model() *Model { return s.model }

// maxCached bounds the cache, in bytes. An ambiguous model can have exponentially many states.
const (
	maxCached = 4 << 20
	entryCost = 128
)

// A Matcher steps through models for one parse.
type Matcher struct {
	// Work counts the nodes and positions visited, so that the caller can bound it.
	Work int
	// Flushes counts how often the cache was emptied.
	Flushes int

	states map[stateKey]*State
	steps  map[stepKey]*State
	cached int

	marks []mark // by node
	stamp uint64
	spans []span
	found []int32
	key   []byte
}

type stateKey struct {
	model     *Model
	positions string
	lost      bool
}

type stepKey struct {
	from *State
	name string
}

type mark struct {
	left, entered uint64 // the stamps at which the node was left, and its children last entered
	enteredTo     int32
}

// A span is the positions between from and to that may start a node of the given depth.
type span struct{ from, to, depth int32 }

// Start returns the state before an element's first child.
func (c *Model) Start() *State { return &c.start }

// Lost returns the state from which matching goes on after a wrong child.
func (m *Matcher) Lost(model *Model) *State { return m.state(model, nil, true) }

// Hash spreads states, the nil one too, over a small cache.
func (s *State) Hash() uint {
	if s == nil {
		return 0
	}
	return s.salt
}

// Recall returns what Step would, if it has that at hand, and otherwise nil. It does no work.
func (m *Matcher) Recall(from *State, name string) *State { return m.steps[stepKey{from, name}] }

// Step returns the state after a child called name, or nil if none may stand here.
func (m *Matcher) Step(from *State, name string) *State {
	if to := m.Recall(from, name); to != nil {
		return to
	}
	positions := m.follow(from, from.model.byName[name])
	if len(positions) == 0 {
		return nil
	}
	to := m.state(from.model, positions, false)
	m.steps[stepKey{from, name}] = to
	m.spend(entryCost + len(name) + 4*len(from.positions))
	return to
}

func (m *Matcher) spend(size int) {
	m.cached += size
	if m.cached > maxCached || m.states == nil {
		m.Flushes++
		m.states = map[stateKey]*State{}
		m.steps = map[stepKey]*State{}
		m.cached = 0
	}
}

func (m *Matcher) state(model *Model, positions []int32, lost bool) *State {
	m.key = m.key[:0]
	for _, p := range positions {
		m.key = binary.LittleEndian.AppendUint32(m.key, uint32(p))
	}
	if s := m.states[stateKey{model, string(m.key), lost}]; s != nil {
		return s
	}
	s := &State{model: model, positions: slices.Clone(positions), lost: lost, salt: rand.Uint()}
	s.accepts = m.findSpans(s)
	m.spend(entryCost + 2*len(m.key))
	m.states[stateKey{model, string(m.key), lost}] = s
	return s
}

// findSpans sets m.spans to what may follow s, and reports whether the end may.
func (m *Matcher) findSpans(s *State) (accepts bool) {
	nodes := s.model.nodes
	m.spans = m.spans[:0]
	if len(s.positions) == 0 {
		everywhere := span{to: nodes[0].to}
		if s.lost {
			everywhere.depth = int32(len(nodes))
		}
		m.spans = append(m.spans, everywhere)
		return s.lost || nodes[0].nullable
	}
	if len(m.marks) < len(nodes) {
		m.marks = make([]mark, len(nodes))
	}
	m.stamp++
	for _, p := range s.positions {
		// Leave the position's node, and each ancestor that may end with it.
		for i := s.model.positions[p].node; m.marks[i].left != m.stamp; i = nodes[i].parent {
			n := &nodes[i]
			m.marks[i].left = m.stamp
			m.Work++
			if n.repeats {
				m.spans = append(m.spans, span{n.from, n.to, n.depth})
			}
			accepts = accepts || n.parent < 0
			if n.parent < 0 {
				break
			}
			// Positions rise, so an earlier sibling's span with the same end covers this one's.
			if parent := &m.marks[n.parent]; n.followTo > n.to && (parent.entered != m.stamp || parent.enteredTo != n.followTo) {
				parent.entered, parent.enteredTo = m.stamp, n.followTo
				m.spans = append(m.spans, span{n.to, n.followTo, n.depth})
			}
			if !n.closes {
				break
			}
		}
	}
	return accepts
}

// follow returns those of candidates that may follow s. They last until the next call.
func (m *Matcher) follow(s *State, candidates []int32) []int32 {
	m.findSpans(s)
	m.found = m.found[:0]
	for _, span := range m.spans {
		i, _ := slices.BinarySearch(candidates, span.from)
		for ; i < len(candidates) && candidates[i] < span.to; i++ {
			m.Work++
			if s.model.positions[candidates[i]].opens <= span.depth {
				m.found = append(m.found, candidates[i])
			}
		}
	}
	slices.Sort(m.found)
	return slices.Compact(m.found)
}

// Expected returns up to limit of the names that may follow s.
func (m *Matcher) Expected(s *State, limit int) []string {
	var names []string
	var listed []int32
	m.findSpans(s)
	for _, span := range m.spans {
		for _, p := range s.model.positions[span.from:span.to] {
			if len(names) == limit {
				return names
			}
			m.Work++
			if p.opens <= span.depth && !slices.Contains(listed, p.first) {
				listed = append(listed, p.first)
				names = append(names, p.name)
			}
		}
	}
	return names
}

// Ambiguity returns a name that may match more than one position at some point (Appendix E).
// The search gives up at a cost linear in the model's size, so it may miss one in a huge model.
func (m *Matcher) Ambiguity(model *Model) (name string, found bool) {
	const workPerNode = 256
	var repeated [][]int32
	for i, p := range model.positions {
		if all := model.byName[p.name]; len(all) > 1 && all[0] == int32(i) {
			repeated = append(repeated, all)
		}
	}
	defer func(before int) { m.Work = before }(m.Work)
	giveUpAt := m.Work + workPerNode*len(model.nodes)
	s := State{model: model}
	for p := range int32(len(model.positions)) + 1 {
		for _, candidates := range repeated {
			if len(m.follow(&s, candidates)) > 1 {
				return model.positions[candidates[0]].name, true
			}
			m.Work++
			if m.Work > giveUpAt {
				return "", false
			}
		}
		s.positions = append(s.positions[:0], p)
	}
	return "", false
}
