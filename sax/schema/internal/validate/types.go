package validate

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file gives an element its type: the rule Element Locally Valid (Element), clauses 1 to 4.

// hasInstanceAttribute reports whether e has an attribute such as xsi:type.
func hasInstanceAttribute(e *handler.Element) bool {
	for i := range e.Attrs {
		if e.Attrs[i].Name.Space == component.InstanceSpace {
			return true
		}
	}
	return false
}

// chooseType gives f its type, and reports whether there is one to check it against.
func (v *Validator) chooseType(f *frame, e *handler.Element, process component.Process) bool {
	f.typ = v.schema.AnyType
	if f.element != nil {
		f.typ = f.element.Type
	}
	hasOwnType := false
	for i := range e.Attrs {
		switch a := &e.Attrs[i]; {
		case a.Name.Is(component.InstanceSpace, "nil") && f.element != nil:
			v.takeNil(f, string(chars.TrimSpace(a.Value)))
		case a.Name.Is(component.InstanceSpace, "type"):
			hasOwnType = true
			if !v.takeType(f, chars.TrimSpace(a.Value)) {
				return false
			}
		}
	}
	switch {
	case f.element == nil && !hasOwnType && process == component.Strict:
		v.reportUndeclared(e.Name)
	case f.element != nil && f.element.IsAbstract:
		v.report(BadElement, "%s is abstract; expected an element of its substitution group", tag(e.Name))
	case f.typ.IsAbstract:
		v.report(BadElement, "the type %s of %s is abstract; expected an xsi:type that is derived from it",
			quote.Text(f.typ.Name.Local), tag(e.Name))
	default:
		return true
	}
	return false
}

// takeNil is clause 3. After a fault in xsi:nil, neither emptiness nor content is a second one.
func (v *Validator) takeNil(f *frame, value string) {
	isTrue := value == "true" || value == "1"
	switch {
	case !isTrue && value != "false" && value != "0": // the check of the attributes reports the value
		f.isNil, f.isFaulty = true, true
	case !f.element.IsNillable:
		f.isNil, f.isFaulty = isTrue, isTrue
		v.report(BadElement, "%s cannot have xsi:nil, since it is not nillable", tag(f.name))
	case isTrue && f.element.Value != nil && f.element.Value.IsFixed:
		v.report(BadElement, "%s cannot be nil, since it has a fixed value", tag(f.name))
	default:
		f.isNil = isTrue
	}
}

// takeType is clause 4. It reports whether the xsi:type may stand for the declared type.
func (v *Validator) takeType(f *frame, written []byte) (ok bool) {
	prefix, local, isName := datatype.SplitQName(written)
	space, isDeclared := v.lookUp(prefix)
	t := v.schema.Types[component.Name{Space: space, Local: string(local)}]
	var problem string
	switch {
	case !isName || !isDeclared:
		problem = "; expected a name whose prefix is declared"
	case t == nil:
		problem = ", but the schema has no such type in " + component.DescribeSpace(space)
	case f.element != nil && !t.DerivesFrom(f.typ, f.element.Block|f.typ.Block):
		problem = ", which may not stand for the type that the schema gives it"
	default:
		f.typ = t
		return true
	}
	v.report(BadElement, "the xsi:type of %s is %s%s", tag(f.name), quote.Text(written), problem)
	return false
}

// reportUndeclared looks for a global element that may have been meant. That takes time in step with the
// schema's size, so only the first faults of a document get it.
func (v *Validator) reportUndeclared(name handler.Name) {
	const maxSearches = 100
	var otherSpaces, otherLocals []string
	v.searches++
	if v.searches <= maxSearches {
		for global := range v.schema.Elements {
			if global.Local == name.Local {
				otherSpaces = append(otherSpaces, global.Space)
			} else if global.Space == name.Space {
				otherLocals = append(otherLocals, global.Local)
			}
		}
	}
	slices.Sort(otherLocals)
	switch {
	case len(otherSpaces) > 0:
		v.reportNamespace(BadElement, tag(name), name.Space, slices.Min(otherSpaces))
	case len(otherLocals) > 0:
		v.report(BadElement, "the schema does not declare %s; expected %s", tag(name), quote.List(otherLocals, quote.Tag[string]))
	default:
		v.report(BadElement, "the schema does not declare %s in %s", tag(name), component.DescribeSpace(name.Space))
	}
}
