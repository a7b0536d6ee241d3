package content

import (
	"fmt"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// Check applies the constraints on model groups, Part 1, section 3.8.6. It tells spend of its work as it
// goes, so that the caller can end it.
func Check(p *component.Particle, spend func(work int)) error {
	m := compile(p)
	rivals := map[*Leaf][]*Leaf{} // the later leaves that can take a name that the key can take
	note := func(a, b *Leaf) {
		spend(1)
		if a != b {
			rivals[a] = append(rivals[a], b)
		}
	}
	for _, matches := range m.byName {
		spend(len(matches) * (len(matches) + len(m.wildcards)))
		for i, a := range matches {
			for _, b := range matches[i+1:] {
				if a.Element.Name != b.Element.Name {
					continue
				}
				if a.Element.Type != b.Element.Type { // Element Declarations Consistent
					return fmt.Errorf("%s stands twice in one content model, with different types", quote.Tag(a.Element.Name.Local))
				}
				note(a.Leaf, b.Leaf)
			}
			for _, w := range m.wildcards {
				if w.Wildcard.Allows(a.Element.Name.Space) {
					note(a.Leaf, w)
				}
			}
		}
	}
	for i, a := range m.wildcards {
		for _, b := range m.wildcards[i+1:] {
			spend(len(a.Wildcard.Spaces) + len(b.Wildcard.Spaces) + 1)
			if !a.Wildcard.Intersection(b.Wildcard).IsEmpty() {
				note(a, b)
			}
		}
	}
	for _, leaf := range m.leaves {
		if len(rivals[leaf]) > 0 && (m.isAll || m.competes(leaf, rivals[leaf], spend)) {
			return ambiguity(leaf)
		}
	}
	return nil
}

// competes is the rule Unique Particle Attribution: it reports whether leaf and one of its rivals may both come next.
func (m *Model) competes(leaf *Leaf, rivals []*Leaf, spend func(work int)) bool {
	var own, others []move
	for i := -1; i < len(m.leaves); i++ {
		from := &m.start
		if i >= 0 {
			from = m.leaves[i]
		}
		spend(1 + from.depth/4)
		own = m.moves(own[:0], from, leaf)
		if len(own) == 0 {
			continue
		}
		for _, rival := range rivals {
			spend(len(own))
			others = m.moves(others[:0], from, rival)
			for _, a := range own {
				if slices.ContainsFunc(others, func(b move) bool { return !a.excludes(b) && !b.excludes(a) }) {
					return true
				}
			}
		}
	}
	return false
}

// excludes reports whether m repeats a particle that must stand an exact number of times, and other leaves that particle.
func (m move) excludes(other move) bool {
	if !m.repeats {
		return false
	}
	c, _ := counterOf(m.inside.Particle)
	return c.min == c.max && other.inside.depth < m.inside.depth
}

func ambiguity(leaf *Leaf) error {
	what := "an element that a wildcard allows"
	if leaf.Element != nil {
		what = quote.Tag(leaf.Element.Name.Local)
	}
	return fmt.Errorf("the content model is ambiguous: %s could belong to two of its particles (Unique Particle Attribution)", what)
}
