package load

import (
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file makes identity constraints: Part 1, section 3.11.

func (l *loader) constraint(n *node) *component.Constraint {
	name := component.Name{Space: n.document.target, Local: n.attr("name")}
	if l.constraints[name] != nil {
		n.fail("the identity constraint %s is defined already", quote.Text(name.Local))
	}
	selector := paths(n.children[0])
	var fields []component.Field
	for _, field := range n.children[1:] {
		fields = append(fields, component.Field{Text: field.attr("xpath"), Paths: paths(field)})
	}
	c := component.NewConstraint(name, selector, fields)
	c.IsKey = n.name == "key"
	l.constraints[name] = c
	if n.name == "keyref" {
		c.Refers = c // until its key is known, this marks it as a keyref
		l.checks = append(l.checks, func() { l.resolveKey(n, c) })
	}
	return c
}

// resolveKey is the rule Identity-constraint Definition Properties Correct.
func (l *loader) resolveKey(n *node, keyref *component.Constraint) {
	name := n.reference(n.attr("refer"))
	n.checkImported(name)
	key := l.constraints[name]
	switch {
	case key == nil || key.Refers != nil:
		n.fail("no key or unique %s is defined in %s", quote.Text(name.Local), component.DescribeSpace(name.Space))
	case len(key.Fields) != len(keyref.Fields):
		n.fail("a keyref needs as many fields as its key")
	}
	keyref.Refers, key.IsReferredTo = key, true
}

// paths is the rules Selector Value OK and Fields Value OK.
func paths(n *node) (all []component.Path) {
	for text := range strings.SplitSeq(n.attr("xpath"), "|") {
		var p component.Path
		if before, after, ok := strings.Cut(text, "//"); ok && strings.TrimSpace(before) == "." {
			p.AtAnyDepth, text = true, after
		}
		for step := range strings.SplitSeq(text, "/") {
			addStep(n, &p, strings.TrimSpace(step))
		}
		all = append(all, p)
	}
	return all
}

func addStep(n *node, p *component.Path, step string) {
	name, isAttribute := strings.CutPrefix(step, "@")
	axis, after, hasAxis := strings.Cut(step, "::")
	axis = strings.TrimSpace(axis)
	if hasAxis {
		name, isAttribute = after, axis == "attribute"
	}
	switch {
	case p.Attribute != nil || isAttribute && n.name == "selector" || hasAxis && !isAttribute && axis != "child":
		n.fail("the path %s may lead only to children, and in a field to an attribute at its end", quote.Text(n.attr("xpath")))
	case isAttribute:
		p.Attribute = new(nameTest(n, strings.TrimSpace(name)))
	case step != ".":
		p.Steps = append(p.Steps, nameTest(n, strings.TrimSpace(name)))
	}
}

func nameTest(n *node, written string) component.NameTest {
	if written == "*" {
		return component.NameTest{InAnySpace: true}
	}
	name, isAnyLocal := strings.CutSuffix(written, ":*")
	if isAnyLocal {
		name += ":any"
	}
	prefix, local, ok := datatype.SplitQName([]byte(name))
	if !ok {
		n.fail("%s is no step that the path %s may have", quote.Text(written), quote.Text(n.attr("xpath")))
	}
	var test component.NameTest
	if len(prefix) > 0 {
		test.Space = n.reference(name).Space
	}
	if !isAnyLocal {
		test.Local = string(local)
	}
	return test
}
