package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/content"
)

// This file is the rule Element Locally Valid (Complex Type), clause 2, as far as that is about children.

// fitsToRecover is how many children must fit after one that is out of place.
const fitsToRecover = 2

func nameOf(n *handler.Name) component.Name { return component.Name{Space: n.Space, Local: n.Local} }

// declarationOf takes e as the next child of the innermost element. It returns the declaration of e, which
// may be nil, and how hard e is to be checked.
func (v *Validator) declarationOf(e *handler.Element) (*component.Element, component.Process) {
	parent := v.current
	if parent == nil {
		return v.schema.Elements[nameOf(&e.Name)], component.Strict
	}
	parent.hasChildren = true
	if parent.typ.Particle == nil || parent.isNil {
		v.reportAnyChild(parent, e)
		return nil, component.Skip
	}
	match := parent.children.Step(e.Name.Space, e.Name.Local)
	if match.Leaf == nil {
		return v.recoverFrom(parent, e)
	}
	if parent.recovering > 0 {
		parent.recovering--
	}
	if parent.children.IsTooAmbiguous() {
		v.report(TooCostly, "the children of %s can be counted in more ways than the limit of %d", tag(parent.name), content.MaxBoxes)
	}
	if match.Element != nil {
		return match.Element, component.Strict
	}
	return v.schema.Elements[nameOf(&e.Name)], match.Leaf.Wildcard.Process
}

// reportAnyChild is for a parent that may have no child at all.
func (v *Validator) reportAnyChild(parent *frame, e *handler.Element) {
	v.isIncomplete = true
	switch {
	case parent.isFaulty:
	case parent.textRule == noText:
		v.reportNotEmpty(parent, "the element "+tag(e.Name))
	default:
		parent.isFaulty = true
		v.report(BadContent, "%s may hold only text, but has the element %s", tag(parent.name), tag(e.Name))
	}
}

// recoverFrom takes a child that is out of place. If the model has its name elsewhere, the child is still
// checked, and its siblings go on from there.
func (v *Validator) recoverFrom(parent *frame, e *handler.Element) (*component.Element, component.Process) {
	if match := parent.children.Belated(e.Name.Space, e.Name.Local); match.Leaf != nil {
		return match.Element, component.Strict
	}
	// A wrong guess at where to go on cannot explain a name that the model does not have at all.
	isUnknown := !parent.children.Has(e.Name.Space, e.Name.Local)
	if parent.recovering == 0 || isUnknown && parent.recovering < fitsToRecover {
		v.reportOutOfPlace(parent, e.Name)
	}
	parent.recovering = fitsToRecover
	parent.hasMisplaced = parent.hasMisplaced || !isUnknown
	if match := parent.children.Recover(e.Name.Space, e.Name.Local); match.Leaf != nil {
		return match.Element, component.Strict
	}
	v.isIncomplete = true
	return nil, component.Skip
}

func (v *Validator) reportOutOfPlace(parent *frame, name handler.Name) {
	namesakes := parent.children.Named(name.Local)
	hasSameSpace := func(m content.Match) bool { return m.Element.Name.Space == name.Space }
	if len(namesakes) > 0 && !slices.ContainsFunc(namesakes, hasSameSpace) {
		v.reportNamespace(BadContent, tag(name), name.Space, namesakes[0].Element.Name.Space)
		return
	}
	howOften := ""
	if most := parent.children.UsedUp(name.Space, name.Local); most == 1 {
		howOften = " more than once"
	} else if most > 1 {
		howOften = fmt.Sprintf(" more than %d times", most)
	}
	v.report(BadContent, "%s cannot stand here in %s%s; expected %s", tag(name), tag(parent.name), howOften, expected(parent))
}

// reportEarlyEnd is silent after a child out of place, which may be the very one that is missing.
func (v *Validator) reportEarlyEnd(f *frame) {
	if !f.isNil && !f.isFaulty && !f.hasMisplaced && f.recovering == 0 {
		v.report(BadContent, "%s ends too early; expected %s", tag(f.name), expected(f))
	}
}

// expected says what may come next in f. A long list is cut, so there the required elements are named apart.
func expected(f *frame) string {
	required, optional := f.children.Expected(enoughForList)
	all := describeLeaves(f.children.InOrder(required, optional))
	if f.children.MayEnd() {
		all = append(all, "the end of "+tag(f.name))
	} else if len(all) >= enoughForList && len(required) > 0 && len(optional) > 0 {
		return quote.List(describeLeaves(required), strings.Clone) + ", or before that " + quote.List(describeLeaves(optional), strings.Clone)
	}
	if len(all) == 0 {
		return "what no document can have, since the schema leaves no choice here"
	}
	return quote.List(all, strings.Clone)
}

func describeLeaves(leaves []*content.Leaf) (all []string) {
	for _, leaf := range leaves {
		if leaf.Element == nil {
			all = append(all, "any element"+describeWildcard(leaf.Wildcard))
			continue
		}
		if !leaf.Element.IsAbstract {
			all = append(all, quote.Tag(leaf.Element.Name.Local))
		}
		substitutes := leaf.Element.Substitutes
		for _, substitute := range substitutes[:min(len(substitutes), enoughForList)] {
			all = append(all, quote.Tag(substitute.Name.Local))
		}
	}
	return all
}

func describeWildcard(w *component.Wildcard) string {
	switch {
	case !w.IsNegated:
		return " in " + quote.List(w.Spaces, component.DescribeSpace)
	case len(w.Spaces) == 1 && w.Spaces[0] == "":
		return " in a namespace"
	case len(w.Spaces) > 0: // it leaves out one namespace, and no namespace too
		return " in a namespace other than " + quote.Text(w.Spaces[len(w.Spaces)-1])
	}
	return ""
}
