package pattern

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"
)

// A table has a state for each set of threads that ASCII text can lead to.
type table struct {
	classOf [utf8.RuneSelf]uint8 // characters of one class are alike to every step
	classes int
	next    []uint8 // for each state, for each class
	accepts []bool
}

const (
	maxTableSteps  = 600
	maxTableStates = 200
)

// newTable returns nil if the table would be large.
func (p *Pattern) newTable() *table {
	if len(p.steps) > maxTableSteps {
		return nil
	}
	table := new(table)
	t := p.newThreads()
	examples := table.classify(p.steps)
	var states [][]int32
	numbers := map[string]int{}
	number := func() int {
		slices.Sort(t.now)
		key, _ := binary.Append(nil, binary.LittleEndian, t.now) // it takes any int32
		n, isKnown := numbers[string(key)]
		if !isKnown {
			n, numbers[string(key)] = len(states), len(states)
			states = append(states, slices.Clone(t.now))
			table.accepts = append(table.accepts, slices.Contains(t.now, accepted))
		}
		return n
	}
	t.begin()
	t.add(p.start)
	for state := number(); state < len(states); state++ {
		for _, c := range examples {
			t.advance(states[state], c)
			table.next = append(table.next, uint8(number()))
			if len(states) > maxTableStates {
				return nil
			}
		}
	}
	return table
}

// classify returns a character of each class.
func (t *table) classify(steps []step) (examples []rune) {
	signatures := make([][maxTableSteps/64 + 1]uint64, utf8.RuneSelf)
	for i := range steps {
		for _, r := range steps[i].set {
			if r.first >= utf8.RuneSelf {
				break
			}
			for c := r.first; c <= min(r.last, utf8.RuneSelf-1); c++ {
				signatures[c][i/64] |= 1 << (i % 64)
			}
		}
	}
	for c := range rune(utf8.RuneSelf) {
		class := slices.IndexFunc(examples, func(example rune) bool { return signatures[example] == signatures[c] })
		if class < 0 {
			class = len(examples)
			examples = append(examples, c)
		}
		t.classOf[c] = uint8(class)
	}
	t.classes = len(examples)
	return examples
}

func (t *table) match(text []byte) (matches, isASCII bool) {
	state := 0
	for _, c := range text {
		if c >= utf8.RuneSelf {
			return false, false
		}
		state = int(t.next[state*t.classes+int(t.classOf[c])])
	}
	return t.accepts[state], true
}
