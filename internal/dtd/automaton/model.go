// Package automaton matches sequences of child elements against content models.
//
// A position is a name where it stands in a model, and a state is the set of positions that the
// last child may have matched. The table of which position may follow which can be the square of
// the model's size, so it is never built: each step reads it off the model's tree, and is cached.
package automaton

import (
	"math/rand/v2"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
)

// A Model is a content model laid out for matching. It never changes, so parses may share it.
type Model struct {
	nodes     []node // parents before children
	positions []position
	byName    map[string][]int32 // rising
	start     State
}

type node struct {
	parent, depth int32
	from, to      int32 // the positions under it
	followTo      int32 // in a sequence, the end of the siblings' positions that may come next
	nullable      bool
	repeats       bool
	opens, closes bool // it may be the first, or the last, that its parent matches
}

type position struct {
	name  string
	first int32 // the first position with this name: names can be long to compare
	node  int32
	opens int32 // the depth of the highest node that may start with it
}

// Compile lays out m, a sequence, a choice or mixed content, in time and memory linear in its size.
func Compile(m *dtdevents.Model) *Model {
	c := &Model{byName: map[string][]int32{}}
	var path []int32
	var children [][]int32 // of each node on the path
	for particle, entering := range m.Walk() {
		if entering {
			path, children = append(path, c.add(particle, path)), append(children, nil)
			continue
		}
		last := len(path) - 1
		c.finish(path[last], particle, children[last])
		if last > 0 {
			children[last-1] = append(children[last-1], path[last])
		}
		path, children = path[:last], children[:last]
	}
	opens := make([]int32, len(c.nodes))
	for i, n := range c.nodes {
		opens[i] = n.depth
		if n.opens {
			opens[i] = opens[n.parent]
		}
	}
	for i := range c.positions {
		c.positions[i].opens = opens[c.positions[i].node]
	}
	c.start = State{model: c, accepts: c.nodes[0].nullable, salt: rand.Uint()}
	return c
}

func (c *Model) add(particle *dtdevents.Model, path []int32) int32 {
	index, from := int32(len(c.nodes)), int32(len(c.positions))
	n := node{parent: -1, depth: int32(len(path)), from: from}
	if len(path) > 0 {
		n.parent = path[len(path)-1]
	}
	c.nodes = append(c.nodes, n)
	if particle.Kind == dtdevents.Child {
		c.byName[particle.Name] = append(c.byName[particle.Name], from)
		c.positions = append(c.positions, position{name: particle.Name, first: c.byName[particle.Name][0], node: index})
	}
	return index
}

// finish completes a node whose children are complete.
func (c *Model) finish(index int32, particle *dtdevents.Model, children []int32) {
	n := &c.nodes[index]
	n.to = int32(len(c.positions))
	n.followTo = n.to
	if particle.Kind == dtdevents.Sequence {
		n.nullable = c.linkSequence(children, n.to)
	} else {
		for _, child := range children {
			c.nodes[child].opens, c.nodes[child].closes = true, true
			n.nullable = n.nullable || c.nodes[child].nullable
		}
	}
	repeat := particle.Repeat
	n.repeats = repeat == dtdevents.ZeroOrMore || repeat == dtdevents.OneOrMore
	n.nullable = n.nullable || repeat == dtdevents.Optional || repeat == dtdevents.ZeroOrMore || particle.Kind == dtdevents.Mixed
}

func (c *Model) linkSequence(children []int32, followTo int32) (nullable bool) {
	opens, closes := true, true
	for i := range children {
		forward, backward := &c.nodes[children[i]], &c.nodes[children[len(children)-1-i]]
		forward.opens, opens = opens, opens && forward.nullable
		backward.closes, closes = closes, closes && backward.nullable
		backward.followTo = followTo
		if !backward.nullable {
			followTo = backward.to
		}
	}
	return opens
}

// Mentions reports whether name stands anywhere in the model.
func (c *Model) Mentions(name string) bool { return len(c.byName[name]) > 0 }
