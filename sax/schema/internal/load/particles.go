package load

import (
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/content"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file makes model groups, particles and wildcards: Part 1, sections 3.7 to 3.10.

var compositors = map[string]component.Compositor{"sequence": component.Sequence, "choice": component.Choice, "all": component.All}

// particle returns nil for one that may not stand at all.
func (l *loader) particle(n *node) *component.Particle {
	p := &component.Particle{Min: n.occurs("minOccurs"), Max: n.occurs("maxOccurs")}
	if p.Min > p.Max {
		n.fail("minOccurs is more than maxOccurs")
	}
	switch n.name {
	case "element":
		p.Element = l.elementUse(n)
	case "any":
		p.Wildcard = wildcard(n)
	case "group":
		d, _ := l.resolve(n, "group", n.attr("ref"))
		p.Group = d.group
		if n.redefinition() != nil && n.redefinition().original == d && (p.Min != 1 || p.Max != 1) {
			n.fail("a redefined group must refer to itself with minOccurs and maxOccurs of 1")
		}
	default:
		p.Group = l.group(n)
	}
	// The rule All Group Limited.
	_, isInGroup := compositors[n.parent.name]
	switch {
	case p.Max == 0 && n.name == "group": // it stands for no particle at all
		return nil
	case p.Group != nil && p.Group.Compositor == component.All && (isInGroup || p.Max != 1):
		n.fail("an <all> group must be a type's whole content, with a maxOccurs of 1")
	case n.parent.name == "all" && p.Max > 1:
		n.fail("an element in <all> may stand at most once; more needs XML Schema 1.1, and only 1.0 is supported")
	case p.Max == 0:
		return nil
	}
	return p
}

// occurs reads minOccurs or maxOccurs. No document has as many children as the largest number that it returns.
func (n *node) occurs(name string) int64 {
	if !n.has(name) {
		return 1
	}
	if name == "maxOccurs" && n.attr(name) == "unbounded" {
		return component.Unbounded
	}
	count, ok := datatype.ParseCount(n.attr(name))
	if !ok {
		n.fail("%s is %s; expected a whole number that is not negative", name, quote.Text(n.attr(name)))
	}
	return min(count, component.Unbounded-1)
}

func (l *loader) group(n *node) *component.Group {
	var particles []*component.Particle
	for _, child := range n.children {
		if p := l.particle(child); p != nil {
			particles = append(particles, p)
		}
	}
	return l.newGroup(n, compositors[n.name], particles)
}

func (l *loader) newGroup(n *node, compositor component.Compositor, particles []*component.Particle) *component.Group {
	g := component.NewGroup(compositor, particles)
	if g.Size > maxParticles {
		n.exceed(maxParticles, "particles in one content model, with its groups written out")
	}
	if g.Depth > maxNesting {
		n.exceed(maxNesting, "groups inside each other")
	}
	return g
}

// weigh counts the substitutes in p before a model lists them, and bounds the counted particles around each other.
func (l *loader) weigh(n *node, p *component.Particle, counted int) {
	if content.IsCounted(p) {
		counted++
	}
	switch {
	case counted > maxCounted:
		n.exceed(maxCounted, "particles inside each other whose minOccurs or maxOccurs is a number above 1")
	case p.Element != nil:
		l.spend(n, workOfEntry*len(p.Element.Substitutes))
	case p.Group != nil:
		for _, child := range p.Group.Particles {
			l.weigh(n, child, counted)
		}
	}
}

var processes = map[string]component.Process{
	"": component.Strict, "strict": component.Strict, "lax": component.Lax, "skip": component.Skip,
}

// wildcard follows the mapping in section 3.10.2.
func wildcard(n *node) *component.Wildcard {
	w := &component.Wildcard{Process: processes[n.attr("processContents")]}
	switch list := n.attr("namespace"); {
	case !n.has("namespace") || list == "##any":
		w.IsNegated = true
	case list == "##other":
		w.IsNegated, w.Spaces = true, []string{"", n.document.target}
	default:
		for space := range strings.FieldsSeq(list) {
			switch space {
			case "##targetNamespace":
				space = n.document.target
			case "##local":
				space = ""
			default:
				n.checkAs("anyURI", "a namespace in the list", space)
			}
			w.Spaces = append(w.Spaces, space)
		}
	}
	slices.Sort(w.Spaces)
	w.Spaces = slices.Compact(w.Spaces)
	return w
}
