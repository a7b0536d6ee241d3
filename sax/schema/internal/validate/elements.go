package validate

import (
	"bytes"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/content"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file is the rules Element Locally Valid (Element) and (Type).

func nameOf(n *handler.Name) component.Name { return component.Name{Space: n.Space, Local: n.Local} }

// declarationOf takes e as the next child of the innermost element. The declaration may be nil.
func (v *Validator) declarationOf(e *handler.Element) (*component.Element, component.Process) {
	if len(v.frames) == 0 {
		return v.schema.Elements[nameOf(&e.Name)], component.Strict
	}
	parent := &v.frames[len(v.frames)-1]
	parent.hasChildren = true
	if parent.typ.Particle == nil || parent.isNil {
		v.reportChild(parent, e)
		return nil, component.Skip
	}
	match := parent.children.Step(e.Name.Space, e.Name.Local)
	if match.Leaf == nil {
		return v.recoverFrom(parent, e)
	}
	parent.recovering = max(parent.recovering-1, 0)
	if parent.children.IsTooAmbiguous() {
		v.report(TooCostly, "the children of %s can be counted in more ways than the limit of %d", tag(parent.name), content.MaxBoxes)
	}
	if match.Element != nil {
		return match.Element, component.Strict
	}
	return v.schema.Elements[nameOf(&e.Name)], match.Leaf.Wildcard.Process
}

func (v *Validator) reportChild(parent *frame, e *handler.Element) {
	switch v.isIncomplete = true; {
	case parent.isFaulty:
	case parent.takesText:
		parent.isFaulty = true
		v.report(BadContent, "%s may hold only text, but has the element %s", tag(parent.name), tag(e.Name))
	default:
		v.reportNotEmpty(parent, "the element "+tag(e.Name))
	}
}

// fitsToRecover is how many children must fit after one that is out of place.
const fitsToRecover = 2

// recoverFrom reports a child that is out of place.
func (v *Validator) recoverFrom(parent *frame, e *handler.Element) (*component.Element, component.Process) {
	// A wrong guess at where to go on cannot explain a name that the model does not have at all.
	isStranger := parent.recovering < fitsToRecover && !parent.children.Has(e.Name.Space, e.Name.Local)
	if parent.recovering == 0 || isStranger {
		namesakes := parent.children.Named(e.Name.Local)
		if len(namesakes) > 0 && !slices.ContainsFunc(namesakes, func(m content.Match) bool { return m.Element.Name.Space == e.Name.Space }) {
			v.reportNamespace(BadContent, tag(e.Name), e.Name.Space, namesakes[0].Element.Name.Space)
		} else {
			v.report(BadContent, "%s cannot stand here in %s; expected %s", tag(e.Name), tag(parent.name), expected(parent, true))
		}
	}
	parent.recovering = fitsToRecover
	if match := parent.children.Recover(e.Name.Space, e.Name.Local); match.Leaf != nil {
		return match.Element, component.Strict
	}
	v.isIncomplete = true
	return nil, component.Skip
}

// chooseType gives f its type, and reports whether there is one to check it against.
func (v *Validator) chooseType(f *frame, e *handler.Element, process component.Process) bool {
	f.typ = v.schema.AnyType
	if f.element != nil {
		f.typ = f.element.Type
	}
	hasOwnType := false
	for i := range e.Attrs {
		if a := &e.Attrs[i]; a.Name.Space != component.InstanceSpace {
			continue
		} else if a.Name.Local == "nil" && f.element != nil {
			v.takeNil(f, string(bytes.TrimSpace(a.Value)))
		} else if hasOwnType = hasOwnType || a.Name.Local == "type"; a.Name.Local == "type" && !v.takeType(f, bytes.TrimSpace(a.Value)) {
			return false
		}
	}
	switch {
	case f.element == nil && !hasOwnType && process == component.Strict:
		v.reportUndeclared(e.Name)
	case f.element != nil && f.element.IsAbstract:
		v.report(BadElement, "%s is abstract; expected an element of its substitution group", tag(e.Name))
	case f.typ.IsAbstract:
		v.report(BadElement, "the type %s of %s is abstract; expected an xsi:type that is derived from it", quote.Text(f.typ.Name.Local), tag(e.Name))
	default:
		return true
	}
	return false
}

func (v *Validator) takeNil(f *frame, value string) {
	switch isTrue := value == "true" || value == "1"; {
	case !isTrue && value != "false" && value != "0":
		f.isNil, f.isFaulty = true, true // the check of its attributes reports the value
	case !f.element.IsNillable:
		f.isNil, f.isFaulty = isTrue, isTrue // so that neither emptiness nor content is a second fault
		v.report(BadElement, "%s cannot have xsi:nil, since it is not nillable", tag(f.name))
	case isTrue && f.element.Value != nil && f.element.Value.IsFixed:
		v.report(BadElement, "%s cannot be nil, since it has a fixed value", tag(f.name))
	default:
		f.isNil = isTrue
	}
}

func (v *Validator) takeType(f *frame, written []byte) (ok bool) {
	prefix, local, isName := datatype.SplitQName(written)
	space, isDeclared := v.lookUp(prefix)
	t := v.schema.Types[component.Name{Space: space, Local: string(local)}]
	switch {
	case !isName || !isDeclared:
		v.report(BadElement, "the xsi:type of %s is %s; expected a name whose prefix is declared", tag(f.name), quote.Text(written))
	case t == nil:
		v.report(BadElement, "the xsi:type of %s is %s, but the schema has no such type in %s", tag(f.name), quote.Text(written), component.DescribeSpace(space))
	case f.element != nil && !t.DerivesFrom(f.typ, f.element.Block|f.typ.Block):
		v.report(BadElement, "the xsi:type of %s is %s, which may not stand for the type that the schema gives it", tag(f.name), quote.Text(written))
	default:
		f.typ = t
		return true
	}
	return false
}

// checkText is clause 5 of Element Locally Valid (Element), for an element that keeps its text.
func (v *Validator) checkText(f *frame) {
	var value *component.Value
	if f.element != nil {
		value = f.element.Value
	}
	isFixed := value != nil && value.IsFixed
	switch {
	case f.isFaulty:
		v.giveElementFields(f, false)
	case f.typ.Datatype != nil && value == nil && !f.isField && v.checker.IsSurelyValid(f.typ.Datatype, v.text):
	case f.typ.Datatype == nil:
		if isFixed && (f.hasChildren || f.hasText && string(v.text) != value.Text) {
			v.reportAt(f.start, BadValue, "%s must hold its fixed text %s, and nothing else", tag(f.name), quote.Text(value.Text))
		}
	default:
		if !f.hasText && value != nil {
			v.text = append(v.text, value.Text...)
		}
		problem := v.checkValue(f.typ.Datatype, v.text, value, f.hasText, f.isField)
		if problem != "" {
			v.reportAt(f.start, BadValue, "%s is %s; expected %s", tag(f.name), quote.Text(v.text), problem)
		} else if len(v.checker.Names) > 0 {
			v.noteNames(f.start)
		}
		v.giveElementFields(f, problem == "")
	}
}

// checkValue returns what was expected in place of text, or the empty string.
func (v *Validator) checkValue(t *datatype.Type, text []byte, value *component.Value, isGiven, wantsKey bool) (problem string) {
	isFixed := value != nil && value.IsFixed && isGiven
	if v.checker.Check(t, text, wantsKey || isFixed).Exists() {
		v.isIncomplete = v.isIncomplete || t.Form == datatype.ID
		return v.checker.Explain(t, text)
	}
	if isFixed && string(v.checker.Key) != value.Key && (t.Kind == datatype.QName || string(text) != value.Text) {
		return "the fixed value " + quote.Text(value.Text)
	}
	return ""
}

func (v *Validator) reportNamespace(code lexer.Code, what, got, want string) {
	v.report(code, "%s is in %s; expected it in %s", what, component.DescribeSpace(got), component.DescribeSpace(want))
}

func (v *Validator) reportUndeclared(name handler.Name) {
	const maxSearches = 100 // each goes through all global elements
	var spaces, locals []string
	if v.searches++; v.searches <= maxSearches {
		for global := range v.schema.Elements {
			if global.Local == name.Local {
				spaces = append(spaces, global.Space)
			} else if global.Space == name.Space {
				locals = append(locals, global.Local)
			}
		}
	}
	slices.Sort(locals)
	switch {
	case len(spaces) > 0:
		v.reportNamespace(BadElement, tag(name), name.Space, slices.Min(spaces))
	case len(locals) > 0:
		v.report(BadElement, "the schema does not declare %s; expected %s", tag(name), quote.List(locals, quote.Tag[string]))
	default:
		v.report(BadElement, "the schema does not declare %s in %s", tag(name), component.DescribeSpace(name.Space))
	}
}

// enoughForList is one more than quote.List shows, so that it says "or others".
const enoughForList = 13

// expected says what may come next in f.
func expected(f *frame, withEnd bool) string {
	var all []string
	for _, p := range f.children.Expected(enoughForList) {
		if p.Element == nil {
			all = append(all, "any element"+describeWildcard(p.Wildcard))
			continue
		}
		if !p.Element.IsAbstract {
			all = append(all, quote.Tag(p.Element.Name.Local))
		}
		for _, substitute := range p.Element.Substitutes[:min(len(p.Element.Substitutes), enoughForList)] {
			all = append(all, quote.Tag(substitute.Name.Local))
		}
	}
	if withEnd && f.children.MayEnd() {
		all = append(all, "the end of "+tag(f.name))
	}
	if len(all) == 0 {
		return "what no document can have, since the schema leaves no choice here"
	}
	return quote.List(all, strings.Clone)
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
