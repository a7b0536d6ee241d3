package content

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// This file is the rule Particle Valid (Restriction), Part 1, section 3.9.6. Its functions have the names of the rule's cases.

type particle = component.Particle

// Restricts reports whether r is a valid restriction of base. Spend is as for [Check].
func Restricts(r, base *particle, spend func(work int)) bool {
	c := restriction{spend}
	r = c.simplified(r)
	base = c.simplified(base)
	switch {
	case r == nil:
		return base == nil || base.MayBeEmpty()
	case base == nil:
		return false
	}
	return c.restricts(r, base)
}

type restriction struct{ spend func(work int) }

func isOnce(p *particle) bool { return p.Min == 1 && p.Max == 1 }

// simplified returns p without its pointless groups, and with a choice for each substitution group. It
// returns nil if nothing is left.
func (c restriction) simplified(p *particle) *particle {
	c.spend(1)
	if p.Element != nil && len(p.Element.Substitutes) > 0 {
		var choices []*particle
		for _, e := range append([]*component.Element{p.Element}, p.Element.Substitutes...) {
			choices = append(choices, &particle{Min: 1, Max: 1, Element: e})
		}
		c.spend(len(choices))
		return &particle{Min: p.Min, Max: p.Max, Group: component.NewGroup(component.Choice, choices)}
	}
	if p.Group == nil {
		return p
	}
	var children []*particle
	for _, child := range p.Group.Particles {
		child = c.simplified(child)
		switch {
		case child == nil:
		case child.Group != nil && child.Group.Compositor == p.Group.Compositor && isOnce(child):
			children = append(children, child.Group.Particles...)
		default:
			children = append(children, child)
		}
	}
	switch {
	case len(children) == 0:
		return nil
	case len(children) == 1 && isOnce(p):
		return children[0]
	}
	return &particle{Min: p.Min, Max: p.Max, Group: component.NewGroup(p.Group.Compositor, children)}
}

// rangeFits is the rule Occurrence Range OK.
func rangeFits(least, most int64, base *particle) bool { return least >= base.Min && most <= base.Max }

// restricts is the table in clause 2, which says the case for each pair of kinds.
func (c restriction) restricts(r, base *particle) bool {
	c.spend(1)
	fits := rangeFits(r.Min, r.Max, base)
	switch {
	case r.Element != nil && base.Element != nil:
		return fits && nameAndTypeOK(r.Element, base.Element)
	case r.Element != nil && base.Wildcard != nil: // NSCompat
		return fits && base.Wildcard.Allows(r.Element.Name.Space)
	case r.Element != nil: // RecurseAsIfGroup
		return c.restricts(component.NewGroup(base.Group.Compositor, []*particle{r}).Once(), base)
	case r.Wildcard != nil: // NSSubset
		if base.Wildcard != nil {
			c.spend(10 * (len(r.Wildcard.Spaces) + len(base.Wildcard.Spaces)))
		}
		return fits && r.Wildcard.Restricts(base.Wildcard)
	case base.Wildcard != nil:
		return c.nsRecurseCheckCardinality(r, base)
	case base.Element != nil:
		return false
	case r.Group.Compositor == base.Group.Compositor:
		return fits && c.recurse(r.Group.Particles, base.Group.Particles, base.Group.Compositor == component.Choice)
	case r.Group.Compositor != component.Sequence:
		return false
	case base.Group.Compositor == component.All:
		return fits && c.recurseUnordered(r.Group.Particles, base.Group.Particles)
	}
	return c.mapAndSum(r, base)
}

func nameAndTypeOK(r, base *component.Element) bool {
	if r == base || r.Name != base.Name {
		return r == base
	}
	isNew := func(c *component.Constraint) bool { return !slices.Contains(base.Constraints, c) }
	addsNil := r.IsNillable && !base.IsNillable
	blocksLess := base.Block&^r.Block != 0
	return component.KeepsFixed(r.Value, base.Value) && !addsNil && !blocksLess && !slices.ContainsFunc(r.Constraints, isNew) &&
		r.Type.DerivesFrom(base.Type, component.Extension)
}

func (c restriction) nsRecurseCheckCardinality(r, base *particle) bool {
	anyNumber := &particle{Max: component.Unbounded, Wildcard: base.Wildcard}
	if slices.ContainsFunc(r.Group.Particles, func(p *particle) bool { return !c.restricts(p, anyNumber) }) {
		return false
	}
	least, most := c.totalRange(r)
	return rangeFits(least, most, base)
}

// totalRange is the rule Effective Total Range.
func (c restriction) totalRange(p *particle) (least, most int64) {
	c.spend(1)
	if p.Group == nil {
		return p.Min, p.Max
	}
	for i, child := range p.Group.Particles {
		childLeast, childMost := c.totalRange(child)
		if p.Group.Compositor != component.Choice || i == 0 {
			least = sum(least, childLeast)
			most = sum(most, childMost)
		} else {
			least, most = min(least, childLeast), max(most, childMost)
		}
	}
	return product(least, p.Min), product(most, p.Max)
}

// sum and product stop at Unbounded.
func sum(a, b int64) int64 { return a + min(b, component.Unbounded-a) }

func product(a, b int64) int64 {
	if a != 0 && b > component.Unbounded/a {
		return component.Unbounded
	}
	return a * b
}

// recurse is Recurse, or RecurseLax if any of base may be left out. The first of base that fits is not
// always the right one, so it follows all places that the mapping may have reached.
func (c restriction) recurse(r, base []*particle, isLax bool) bool {
	mayOmit := func(p *particle) bool { return isLax || p.MayBeEmpty() }
	reached := []int{0}
	for _, p := range r {
		var next []int
		tried := 0
		for _, i := range reached {
			for i = max(i, tried); i < len(base); i++ {
				tried = i + 1
				if c.restricts(p, base[i]) {
					next = append(next, i+1)
				}
				if !mayOmit(base[i]) || isLax && len(next) > 0 {
					break
				}
			}
		}
		reached = next
		if len(reached) == 0 {
			return false
		}
	}
	return !slices.ContainsFunc(base[reached[len(reached)-1]:], func(p *particle) bool { return !mayOmit(p) })
}

func (c restriction) recurseUnordered(r, base []*particle) bool {
	left := slices.Clone(base)
	for _, p := range r {
		i := slices.IndexFunc(left, func(b *particle) bool { return c.restricts(p, b) })
		if i < 0 {
			return false
		}
		left = slices.Delete(left, i, i+1)
	}
	return !slices.ContainsFunc(left, func(p *particle) bool { return !p.MayBeEmpty() })
}

func (c restriction) mapAndSum(r, base *particle) bool {
	for _, p := range r.Group.Particles {
		if !slices.ContainsFunc(base.Group.Particles, func(b *particle) bool { return c.restricts(p, b) }) {
			return false
		}
	}
	count := int64(len(r.Group.Particles))
	return rangeFits(product(r.Min, count), product(r.Max, count), base)
}
