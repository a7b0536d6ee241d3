package xpath

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// Find passes take each element that the paths lead to from n, in document order, until take returns
// false. Where a [Matcher] can follow the paths, it looks at no more of the tree than it has to.
// The error is for a condition that costs too much.
func Find[N comparable](tree Tree[N], n N, paths []Path, take func(N) (more bool)) error {
	start, ok := matchStart(tree, n, paths)
	if !ok {
		return new(Search[N]).Find(tree, n, paths, take)
	}
	match(tree, start, paths, take)
	return nil
}

// matchStart returns the node from which a matcher can follow the paths, which start at n.
func matchStart[N comparable](tree Tree[N], n N, paths []Path) (start N, ok bool) {
	up := paths[0].Up
	for i := range paths {
		if p := &paths[i]; p.NeedsSearch() || p.Up != up || p.Absolute && up > 0 {
			return n, false
		}
	}
	for ; up > 0 || paths[0].Absolute; up-- {
		parent, ok := tree.Parent(n)
		if !ok {
			return n, paths[0].Absolute
		}
		n = parent
	}
	return n, true
}

func match[N comparable](tree Tree[N], start N, paths []Path, take func(N) (more bool)) {
	type level struct {
		parent N
		place  int
	}
	m := NewMatcher(paths)
	needsAttrs := slices.ContainsFunc(paths, func(p Path) bool { return p.countTests(func(t test) bool { return t.kind == tagTest }) > 0 })
	var tag handler.Element
	var few [16]level
	levels := few[:0]
	// visit enters n, and reports whether the search goes on.
	visit := func(n N, name *handler.Name) bool {
		tag.Name = *name
		if needsAttrs {
			tag.Attrs = tree.Attrs(n)
		}
		matched, deeper := m.Enter(&tag)
		if deeper {
			levels = append(levels, level{parent: n})
		} else {
			m.Leave()
		}
		return matched < 0 || take(n)
	}

	var more bool
	if name := tree.Name(start); paths[0].Absolute && name != nil { // the top of the tree is an element
		more = visit(start, name)
	} else {
		levels = append(levels, level{parent: start})
		isSelf := slices.ContainsFunc(paths, func(p Path) bool { return len(p.steps) == 0 })
		more = !isSelf || take(start)
	}
	for more && len(levels) > 0 {
		top := &levels[len(levels)-1]
		child, next, ok := tree.Child(top.parent, top.place)
		top.place = next
		if !ok {
			levels = levels[:len(levels)-1]
			m.Leave()
		} else if name := tree.Name(child); name != nil {
			more = visit(child, name)
		}
	}
}
