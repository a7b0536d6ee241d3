package xpath_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/tree"
)

// This file makes random paths together with their meaning, which follows XPath's definition word
// for word, one node at a time. It shares no code with the package.

// A path is a text, and the nodes that it leads to from one, in any order.
type path struct {
	text string
	from func(n *tree.Node) []*tree.Node
}

// A test is a text, and whether a node at a position among so many passes it.
type test struct {
	text   string
	passes func(n *tree.Node, position, size int) bool
}

type generator struct{ *rand.Rand }

func (g generator) pick(from ...string) string { return from[g.IntN(len(from))] }

// document returns one whose elements have their number in document order as the attribute n.
func (g generator) document() string {
	var doc strings.Builder
	var open []string
	for n := range 1 + g.IntN(30) {
		for len(open) > 1 && g.IntN(2) == 0 {
			doc.WriteString("</" + open[len(open)-1] + ">")
			open = open[:len(open)-1]
		}
		if n > 0 {
			doc.WriteString(g.pick("", "", "", "x", "y"))
		}
		open = append(open, g.pick("a", "a", "b"))
		fmt.Fprintf(&doc, "<%s n='%d'%s>", open[len(open)-1], n, g.pick("", " k='x'", " k='y'"))
		doc.WriteString(g.pick("", "", "x", "y", "<![CDATA[x]]>", "x<!--y-->y"))
	}
	for _, name := range slices.Backward(open) {
		doc.WriteString("</" + name + ">")
	}
	return doc.String()
}

func join(first, second path) path {
	return path{first.text + second.text, func(n *tree.Node) (all []*tree.Node) {
		for _, middle := range first.from(n) {
			for _, end := range second.from(middle) {
				if !slices.Contains(all, end) {
					all = append(all, end)
				}
			}
		}
		return all
	}}
}

func either(a, b path) path {
	return path{a.text + "|" + b.text, func(n *tree.Node) []*tree.Node { return slices.Concat(a.from(n), b.from(n)) }}
}

func self(text string) path {
	return path{text, func(n *tree.Node) []*tree.Node { return []*tree.Node{n} }}
}

var (
	anyDepth = path{"//", func(n *tree.Node) []*tree.Node { return slices.Collect(n.All()) }}
	parent   = path{"..", func(n *tree.Node) []*tree.Node {
		if n.Parent == nil {
			return nil
		}
		return []*tree.Node{n.Parent}
	}}
)

// steps returns some, each after one or two slashes.
func (g generator) steps(nesting int) path {
	p := self("")
	for range 1 + g.IntN(3) {
		switch g.IntN(7) {
		case 0:
			p = join(p, join(self("/"), parent))
		case 1, 2, 3:
			p = join(p, join(anyDepth, g.step(nesting)))
		default:
			p = join(p, join(self("/"), g.step(nesting)))
		}
	}
	return p
}

func (g generator) relative(nesting int) path {
	switch g.IntN(8) {
	case 0:
		return self(".")
	case 1:
		return join(parent, g.steps(nesting))
	case 2:
		return join(self("."), g.steps(nesting))
	case 3:
		return join(g.step(nesting), g.steps(nesting))
	}
	return g.step(nesting)
}

func (g generator) absolute() path {
	if g.IntN(5) == 0 {
		return either(g.absolute(), g.absolute())
	}
	if g.IntN(2) == 0 {
		return join(anyDepth, g.step(2))
	}
	return g.steps(2)
}

func (g generator) step(nesting int) path {
	name := g.pick("a", "b", "*")
	text, tests := name, []test(nil)
	for nesting > 0 && g.IntN(5) < 2 {
		tests = append(tests, g.test(nesting-1))
		text += "[" + tests[len(tests)-1].text + "]"
	}
	return path{text, func(n *tree.Node) (picked []*tree.Node) {
		for child := range n.Elements() {
			if name == "*" || name == child.Name.Local {
				picked = append(picked, child)
			}
		}
		for _, t := range tests {
			var passed []*tree.Node
			for i, child := range picked {
				if t.passes(child, i+1, len(picked)) {
					passed = append(passed, child)
				}
			}
			picked = passed
		}
		return picked
	}}
}

func (g generator) test(nesting int) test {
	number := 1 + g.IntN(2)
	switch g.IntN(9) {
	case 0, 1:
		return test{fmt.Sprint(number), func(_ *tree.Node, position, _ int) bool { return position == number }}
	case 2:
		text := []string{"last()", "last() - 1"}[number-1]
		return test{text, func(_ *tree.Node, position, size int) bool { return position == size-number+1 }}
	case 3:
		return g.comparison(self("@k"), true)
	case 4:
		return g.comparison(join(g.relative(nesting), []path{self("/@k"), join(anyDepth, self("@k"))}[number-1]), true)
	case 5:
		return g.comparison(either(g.relative(nesting), g.relative(nesting)), false)
	}
	return g.comparison(g.relative(nesting), false)
}

func (g generator) comparison(p path, ofAttr bool) test {
	operator, want := g.pick("", "=", " != "), g.pick("", "x", "y", "xy")
	text := p.text
	if operator != "" {
		text += operator + "'" + want + "'"
	}
	return test{text, func(n *tree.Node, _, _ int) bool {
		return slices.ContainsFunc(p.from(n), func(end *tree.Node) bool {
			value, exists := end.Text(), true
			if ofAttr {
				k, ok := end.Attr("", "k")
				value, exists = string(k), ok
			}
			return exists && (operator == "" || (value == want) == (operator == "="))
		})
	}}
}

// inOrder returns where p leads from n, in document order and without repeats.
func (p path) inOrder(doc, n *tree.Node) (all []*tree.Node) {
	found := p.from(n)
	for node := range doc.All() {
		if slices.Contains(found, node) {
			all = append(all, node)
		}
	}
	return all
}
