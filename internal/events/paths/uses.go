package paths

import "fmt"

// Each use of a path allows a part of the grammar.

// ParseForRecords returns the alternatives of all of texts, and for each the index of its text.
// One that does not start with a slash matches at any depth.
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
			if p.Dotted || p.Attr != nil {
				return nil, nil, p.errorf(`a record is an element, so no step may be ".", ".." or an attribute`)
			}
			p.steps[0].descendant = p.steps[0].descendant || !p.Absolute
			all, owners = append(all, p), append(owners, owner)
		}
	}
	return all, owners, nil
}

// ParseForColumn returns the alternatives of a path from a record.
func ParseForColumn(text string) ([]Path, error) {
	all, err := parse(text)
	for _, p := range all {
		switch {
		case p.Absolute:
			return nil, p.errorf(`a column starts at the record; write ".//b" for a b at any depth in it`)
		case p.Up > 0 && (p.Attr == nil || len(p.steps) > 0):
			return nil, p.errorf(`only the attributes of an ancestor are kept, as in "../@id"`)
		}
	}
	return all, err
}

// ParseForTree returns the alternatives of a path from a node.
func ParseForTree(text string) ([]Path, error) {
	all, err := parse(text)
	for _, p := range all {
		switch {
		case p.Attr != nil || p.Up > 0:
			return nil, p.errorf(`it must lead down to elements; use Parent and Attr for ".." and "@"`)
		case p.Absolute != all[0].Absolute:
			return nil, p.errorf("either all its alternatives start with a slash, or none does")
		}
	}
	return all, err
}

// CheckWithoutNamespaces returns an error if one of all can match nothing while namespaces are off.
func CheckWithoutNamespaces(all []Path) error {
	for _, p := range all {
		needs := p.Attr != nil && p.Attr.Space != ""
		for _, s := range p.steps {
			needs = needs || s.name.Space != ""
			for _, t := range s.tests {
				needs = needs || t.name.Space != ""
			}
		}
		if needs {
			return p.errorf("it names a namespace, and namespaces are off; write the prefix instead")
		}
	}
	return nil
}
