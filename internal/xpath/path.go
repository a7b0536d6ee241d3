// Package xpath reads and matches the paths that pick elements, for records, trees and tables.
//
// A [Matcher] follows start tags as they come, which is enough for most paths. A [Search] takes
// any path, but needs a tree.
package xpath

import (
	"errors"
	"fmt"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// ErrPath is wrapped by the error for a path that cannot be read or used.
var ErrPath = errors.New("records: bad path")

// A Path is one alternative of a path's text.
type Path struct {
	Absolute bool     // it starts with a slash
	Dotted   bool     // it starts with "." or ".."
	Up       int      // the number of ".." that it starts with
	Attr     *Name    // the attribute that it ends with, if any
	Function Function // that it ends with, if any

	steps []step // after those that Up counts
	text  string // of all the alternatives
}

// A Function says what a column takes of an element, in place of all its text.
type Function uint8

// The functions.
const (
	NoFunction Function = iota
	TextFunction
	NameFunction
	FileFunction
	LineFunction
)

type step struct {
	axis  axis
	name  Name
	tests []test
}

type axis uint8

const (
	childAxis      axis = iota
	descendantAxis      // a child of the element, or of any under it
	parentAxis          // it has no name and no tests
)

// A test is what stands between two brackets.
type test struct {
	kind      testKind
	condition *expression
	position  int64 // from 1; for a lastTest, how far before the last
	counts    bool  // it needs the element's position

	counter int // its number among the tests of its path that count
	index   int // its number among the content tests of all the paths to records
}

// A testKind says how much of the document a test needs.
type testKind uint8

const (
	tagTest      testKind = iota // [@k], [position()<3]
	positionTest                 // [2]
	lastTest                     // [last()-1]
	sizeTest                     // any other with last()
	contentTest                  // [c]
)

// A comparison is what follows the path in a test. Any value passes the zero comparison.
type comparison struct {
	compares, negated bool
	value             string
}

func (c *comparison) accepts(value []byte) bool {
	return !c.compares || (c.value == string(value)) != c.negated
}

// acceptsAttr reports whether name picks one of attrs whose value c accepts.
func (c *comparison) acceptsAttr(name *Name, attrs []handler.Attr) (accepted bool) {
	name.Pick(attrs, func(index int) bool {
		accepted = c.accepts(attrs[index].Value)
		return !accepted
	})
	return accepted
}

// Steps returns the number of steps to elements, less the ".." that p starts with.
func (p *Path) Steps() int { return len(p.steps) }

// NeedsSearch reports whether the start tags so far cannot tell where p's steps lead.
func (p *Path) NeedsSearch() bool {
	return slices.ContainsFunc(p.steps, func(s step) bool {
		return s.axis == parentAxis || s.needsLast() || s.has(contentTest)
	})
}

func (s *step) has(kind testKind) bool {
	return slices.ContainsFunc(s.tests, func(t test) bool { return t.kind == kind })
}

func (s *step) needsLast() bool { return s.has(lastTest) || s.has(sizeTest) }

func isDescendant(s step) bool { return s.axis == descendantAxis }

// countTests returns how many of p's own tests are accepted.
func (p *Path) countTests(accepts func(test) bool) (count int) {
	for _, s := range p.steps {
		for _, t := range s.tests {
			if accepts(t) {
				count++
			}
		}
	}
	return count
}

// climbs reports whether p, or a path in its tests, can lead above a node that it starts depth levels under.
func (p *Path) climbs(depth int) bool {
	depth -= p.Up
	for _, s := range p.steps {
		if depth < 0 {
			return true
		}
		if s.axis == parentAxis {
			depth--
			continue
		}
		depth++
		if s.testsClimb(depth) {
			return true
		}
	}
	return depth < 0
}

func (s *step) testsClimb(depth int) bool {
	return slices.ContainsFunc(s.tests, func(t test) bool {
		return t.condition.hasPath(func(p Path) bool { return p.climbs(depth) })
	})
}

func namesNamespace(p Path) bool {
	if p.Attr != nil && p.Attr.Space != "" {
		return true
	}
	return slices.ContainsFunc(p.steps, func(s step) bool {
		return s.name.Space != "" || slices.ContainsFunc(s.tests, func(t test) bool { return t.condition.hasPath(namesNamespace) })
	})
}

func (p *Path) refusal(why string) error {
	return fmt.Errorf("%w %s: %s", ErrPath, quote.Text(p.text), why)
}
