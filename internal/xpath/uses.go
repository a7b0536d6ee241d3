package xpath

import (
	"fmt"
	"slices"
)

// Each use of a path allows a part of the grammar.

// ParseForRecords returns the alternatives of all of texts, and for each the index of its text.
// One that starts with neither a slash nor "./" matches at any depth.
func ParseForRecords(texts []string) (all []Path, owners []int, err error) {
	if len(texts) == 0 {
		return nil, nil, fmt.Errorf("%w: none is given", ErrPath)
	}
	for owner, text := range texts {
		alternatives, err := parse(text)
		if err != nil {
			return nil, nil, err
		}
		for _, p := range alternatives {
			if why := p.whyNoRecords(); why != "" {
				return nil, nil, p.refusal(why)
			}
			if p.Absolute = p.Absolute || p.Dotted; !p.Absolute {
				p.steps[0].axis = descendantAxis
			}
			all, owners = append(all, p), append(owners, owner)
		}
	}
	tests := 0
	eachContentTest(all, func(_ *step, t *test) {
		t.index = tests
		tests++
	})
	return all, owners, nil
}

func (p *Path) whyNoRecords() string {
	if p.Up > 0 || len(p.steps) == 0 || p.Attr != nil || p.Function != NoFunction {
		return `a record is an element, so the path cannot start with "..", or end with ".", an attribute or a function`
	}
	for i, s := range p.steps {
		switch {
		case s.axis == parentAxis:
			return `a stream cannot go back to a parent; write "a[b]" for an a that has a b`
		case s.needsLast():
			return "a stream cannot tell which element is the last; last() works in a tree, and inside a record"
		case s.has(contentTest) && i < len(p.steps)-1:
			return "a stream can test content only on the last step, since it holds no more than one record"
		case s.testsClimb(0):
			return `the test of a record cannot look outside it with ".."`
		}
	}
	return ""
}

// eachContentTest calls visit for each test of content in the paths to records, with the step that it stands on.
func eachContentTest(all []Path, visit func(last *step, t *test)) {
	for _, p := range all {
		last := &p.steps[len(p.steps)-1]
		for i := range last.tests {
			if last.tests[i].kind == contentTest {
				visit(last, &last.tests[i])
			}
		}
	}
}

// ParseForColumn returns the alternatives of a path from a record.
func ParseForColumn(text string) ([]Path, error) {
	all, err := parse(text)
	for _, p := range all {
		if why := p.whyNoColumn(len(all)); why != "" {
			return nil, p.refusal(why)
		}
	}
	return all, err
}

func (p *Path) whyNoColumn(alternatives int) string {
	switch {
	case p.Absolute:
		return `a column starts at the record; write ".//b" for a b at any depth in it`
	case p.Function == FileFunction || p.Function == LineFunction:
		if alternatives > 1 || p.Up > 0 || len(p.steps) > 0 {
			return "file() and line() are the record's, and stand alone"
		}
	case p.Up == 0:
		if p.climbs(0) {
			return `".." can leave the record only at the start of a column, as in "../title"`
		}
	case len(p.steps) == 0 && p.Attr == nil && p.Function != NameFunction:
		return `an ancestor has not ended, so its text is not known; take a child or an attribute, as in "../title" or "../@id"`
	case p.NeedsSearch() || slices.ContainsFunc(p.steps, isDescendant):
		return `an ancestor is not kept whole, so the steps from it must lead to children, with no tests but of the start tag and the position`
	}
	return ""
}

func parseForTree(text string) ([]Path, error) {
	all, err := parse(text)
	for _, p := range all {
		switch {
		case p.Attr != nil || p.Function != NoFunction:
			return nil, p.refusal(`it must lead to elements; use their methods for "@" and for functions`)
		case p.Absolute != all[0].Absolute:
			return nil, p.refusal("either all its alternatives start with a slash, or none does")
		case p.Absolute && p.Up == 0 && len(p.steps) == 0:
			return nil, p.refusal("it must lead to elements; write /* for the root")
		}
	}
	return all, err
}

// CheckWithoutNamespaces returns an error if one of all can match nothing while namespaces are off.
func CheckWithoutNamespaces(all []Path) error {
	if i := slices.IndexFunc(all, namesNamespace); i >= 0 {
		return all[i].refusal("it names a namespace, and namespaces are off; write the prefix instead")
	}
	return nil
}
