package component

import "slices"

// A Wildcard allows names by their namespace.
type Wildcard struct {
	IsNegated bool     // it allows all but the spaces
	Spaces    []string // in order; the empty one is no namespace
	Process   Process
}

// A Process says how hard to check what a wildcard allows.
type Process uint8

// The processes, the weakest first.
const (
	Skip Process = iota
	Lax
	Strict
)

// Allows is the rule Wildcard allows Namespace Name.
func (w *Wildcard) Allows(space string) bool {
	_, isListed := slices.BinarySearch(w.Spaces, space)
	return isListed != w.IsNegated
}

// combine returns the wildcard that allows a namespace if rule does, given whether w and other allow it.
func (w *Wildcard) combine(other *Wildcard, rule func(a, b bool) bool) *Wildcard {
	result := &Wildcard{IsNegated: rule(w.IsNegated, other.IsNegated), Process: w.Process}
	for _, space := range slices.Concat(w.Spaces, other.Spaces) {
		if rule(w.Allows(space), other.Allows(space)) != result.IsNegated {
			result.Spaces = append(result.Spaces, space)
		}
	}
	slices.Sort(result.Spaces)
	result.Spaces = slices.Compact(result.Spaces)
	return result
}

// Union is the rule Attribute Wildcard Union. The result has w's process.
func (w *Wildcard) Union(other *Wildcard) *Wildcard {
	return w.combine(other, func(a, b bool) bool { return a || b })
}

// Intersection is the rule Attribute Wildcard Intersection. The result has w's process.
func (w *Wildcard) Intersection(other *Wildcard) *Wildcard {
	return w.combine(other, func(a, b bool) bool { return a && b })
}

// IsEmpty reports whether w allows nothing.
func (w *Wildcard) IsEmpty() bool { return !w.IsNegated && len(w.Spaces) == 0 }

// IsSubsetOf is the rule Wildcard Subset.
func (w *Wildcard) IsSubsetOf(other *Wildcard) bool {
	return w.combine(other, func(a, b bool) bool { return a && !b }).IsEmpty()
}

// Restricts reports whether w allows no more than base, and checks it at least as hard. A nil base allows nothing.
func (w *Wildcard) Restricts(base *Wildcard) bool {
	return base != nil && w.IsSubsetOf(base) && w.Process >= base.Process
}

// IsExpressible reports whether XML Schema 1.0 has such a wildcard. One that leaves out a namespace must
// leave out only that one, and no namespace too.
func (w *Wildcard) IsExpressible() bool {
	return !w.IsNegated || len(w.Spaces) == 0 || w.Spaces[0] == "" && len(w.Spaces) <= 2
}
