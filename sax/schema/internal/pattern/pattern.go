// Package pattern matches the regular expressions of XML Schema, in linear time.
//
// A pattern becomes a program of steps, all of whose threads are followed at once. For ASCII text a small
// pattern also has a table, in table.go.
package pattern

import (
	"fmt"
	"sync"
	"unicode/utf8"
)

// A Pattern matches whole texts. Any number of goroutines may use one.
type Pattern struct {
	Text string
	Cost int // the memory that it may take, in steps and ranges of characters

	root     *node
	compiled sync.Once // at the first match
	steps    []step
	start    int32
	table    *table
	threads  sync.Pool
}

// A step takes one character of its set and goes to next. If it forks, it goes to both next and other at once.
type step struct {
	set         charSet
	forks       bool
	next, other int32
}

// accepted is the step at which a match ends.
const accepted = 0

// Parse returns the pattern that text stands for.
func Parse(text string) (*Pattern, error) {
	p := parser{rest: text}
	root := p.regExp()
	if p.rest != "" {
		p.refuse(`")" has no "("`)
	}
	if p.err == nil && root.size > maxSize {
		return nil, fmt.Errorf("with its repetitions written out, it is past the limit of %d steps", maxSize)
	}
	return &Pattern{Text: text, Cost: root.size + p.ranges/8, root: root}, p.err
}

func (p *Pattern) add(s step) int32 {
	p.steps = append(p.steps, s)
	return int32(len(p.steps) - 1)
}

// emit adds the steps of n, which lead to next, and returns the first.
func (p *Pattern) emit(n *node, next int32) int32 {
	switch n.kind {
	case setNode:
		return p.add(step{set: n.set, next: next})
	case sequenceNode:
		for i := len(n.children) - 1; i >= 0; i-- {
			next = p.emit(n.children[i], next)
		}
		return next
	case choiceNode:
		first := p.emit(n.children[0], next)
		for _, child := range n.children[1:] {
			first = p.add(step{forks: true, next: p.emit(child, next), other: first})
		}
		return first
	}
	first := next
	if n.most == unbounded {
		first = p.add(step{forks: true, other: next})
		body := p.emit(n.children[0], first)
		p.steps[first].next = body
	}
	for range n.most - n.least { // each leads straight to next, so few threads are alive at once
		first = p.add(step{forks: true, next: p.emit(n.children[0], first), other: next})
	}
	for range n.least {
		first = p.emit(n.children[0], first)
	}
	return first
}

func (p *Pattern) compile() {
	p.add(step{}) // it is the step called accepted
	p.start = p.emit(p.root, accepted)
	p.root = nil
	p.table = p.newTable()
}

// Match reports whether p matches all of text, which is UTF-8.
func (p *Pattern) Match(text []byte) bool {
	p.compiled.Do(p.compile)
	if p.table != nil {
		if matches, isASCII := p.table.match(text); isASCII {
			return matches
		}
	}
	return p.matchByThreads(text)
}

func (p *Pattern) matchByThreads(text []byte) bool {
	t, ok := p.threads.Get().(*threads)
	if !ok {
		t = p.newThreads()
	}
	defer p.threads.Put(t)
	t.begin()
	t.add(p.start)
	for len(text) > 0 && len(t.now) > 0 {
		c, size := utf8.DecodeRune(text)
		t.before, t.now = t.now, t.before
		t.advance(t.before, c)
		text = text[size:]
	}
	return t.rounds[accepted] == t.round
}

// threads are the steps that a text so far has led to.
type threads struct {
	steps             []step
	now, before, todo []int32
	rounds            []uint64 // for each step, the latest round that has reached it
	round             uint64
}

func (p *Pattern) newThreads() *threads {
	return &threads{steps: p.steps, rounds: make([]uint64, len(p.steps))}
}

// begin starts a round, which is the work on one character.
func (t *threads) begin() {
	t.round++
	t.now = t.now[:0]
}

// add adds a step to now, or for a fork all that it leads to. No step is added twice in a round.
func (t *threads) add(first int32) {
	for t.todo = append(t.todo, first); len(t.todo) > 0; {
		i := t.todo[len(t.todo)-1]
		t.todo = t.todo[:len(t.todo)-1]
		if t.rounds[i] == t.round {
			continue
		}
		t.rounds[i] = t.round
		if s := &t.steps[i]; s.forks {
			t.todo = append(t.todo, s.next, s.other)
		} else {
			t.now = append(t.now, i)
		}
	}
}

// advance makes now the steps that c leads to from the given ones.
func (t *threads) advance(from []int32, c rune) {
	t.begin()
	for _, i := range from {
		if s := &t.steps[i]; s.set.has(c) {
			t.add(s.next)
		}
	}
}
