package validate

import (
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file is the rule Element Locally Valid (Complex Type), clauses 3 to 5.

func (v *Validator) checkAttributes(f *frame, e *handler.Element) {
	t := f.typ
	var declared, required, wildIDs int // how many of each the tag has
	likely := 0                         // attributes tend to come in the schema's order
	for i := range e.Attrs {
		a := &e.Attrs[i]
		if likely >= len(t.Uses) || !isUseOf(t.Uses[likely], &a.Name) {
			likely = indexOfUse(t, &a.Name)
		}
		if likely < 0 {
			likely = 0
			if v.checkUndeclared(f, a) {
				wildIDs++
			}
			continue
		}
		use := t.Uses[likely]
		likely++
		declared++
		if use.IsRequired {
			required++
		}
		if v.fieldAttributes != 0 || use.IsFixed() || !v.checker.IsSurelyValid(use.Datatype, a.Value) {
			v.checkAttribute(f, a, use.Datatype, use.Value)
		}
	}
	if required < t.Required {
		v.reportLacking(f, e)
	}
	if declared < len(t.Uses) && (t.HasDefaultNames || t.Defaults&v.fieldAttributes != 0) {
		v.takeDefaults(f, e)
	}
	if v.stray != nil {
		v.reportStray(f)
	}
	if wildIDs > 1 || wildIDs == 1 && t.HasID {
		v.report(BadAttribute, "%s may have only one attribute that is an ID", tag(f.name))
	}
}

func isUseOf(use *component.Use, name *handler.Name) bool {
	return name.Is(use.Name.Space, use.Name.Local)
}

// indexOfUse returns -1 if t has no such attribute.
func indexOfUse(t *component.Type, name *handler.Name) int {
	const maxScanned = 24 // a short list is scanned faster than a name is hashed
	if len(t.Uses) <= maxScanned {
		return slices.IndexFunc(t.Uses, func(use *component.Use) bool { return isUseOf(use, name) })
	}
	if index, ok := t.ByName[nameOf(name)]; ok {
		return index
	}
	return -1
}

// checkAttribute is the rule Attribute Locally Valid. The declaration's value may be nil.
func (v *Validator) checkAttribute(f *frame, a *handler.Attr, t *datatype.Type, value *component.Value) {
	fields := v.attributeFields(&a.Name)
	if len(fields) == 0 && value == nil && v.checker.IsSurelyValid(t, a.Value) {
		return
	}
	if expected := v.checkValue(t, a.Value, value, len(fields) > 0); expected != "" {
		v.report(BadValue, "%s is %s; expected %s", describeAttribute(f, a), quote.Text(a.Value), expected)
		v.spoilFields(fields)
		return
	}
	if len(v.checker.Names) > 0 {
		v.noteNames(v.position())
	}
	v.giveFields(fields, v.checker.Key, a.Value)
}

// anyValue is the type of an attribute that a lax wildcard allows and the schema does not declare.
var anyValue = datatype.AnySimpleType()

// checkUndeclared takes an attribute that the type does not list, and reports whether it is an ID.
func (v *Validator) checkUndeclared(f *frame, a *handler.Attr) (isID bool) {
	wildcard := f.typ.Wildcard
	isAllowed := wildcard != nil && wildcard.Allows(a.Name.Space)
	global := v.schema.Attributes[nameOf(&a.Name)]
	switch {
	case global != nil && (a.Name.Space == component.InstanceSpace || isAllowed && wildcard.Process != component.Skip):
		v.checkAttribute(f, a, global.Type.Datatype, global.Value)
		return global.Type.Datatype.Form == datatype.ID
	case !isAllowed:
		v.noteStray(f, a)
	case wildcard.Process == component.Strict:
		v.report(BadAttribute, "the schema does not declare %s in %s", describeAttribute(f, a), component.DescribeSpace(a.Name.Space))
	case wildcard.Process == component.Lax:
		v.checkAttribute(f, a, anyValue, nil)
	}
	return false
}

// markGiven sets v.given for the attributes of e.
func (v *Validator) markGiven(t *component.Type, e *handler.Element) {
	v.given = append(v.given[:0], make([]bool, len(t.Uses))...)
	for i := range e.Attrs {
		if index := indexOfUse(t, &e.Attrs[i].Name); index >= 0 {
			v.given[index] = true
		}
	}
}

// takeDefaults lets the defaults of the attributes that e lacks count as references, and as parts of keys.
func (v *Validator) takeDefaults(f *frame, e *handler.Element) {
	v.markGiven(f.typ, e)
	for i, use := range f.typ.Uses {
		if v.given[i] || use.Value == nil || use.IsRequired {
			continue
		}
		name := handler.Name{Space: use.Name.Space, Local: use.Name.Local}
		if f.typ.HasDefaultNames && !use.Datatype.HasPrefixes() {
			v.checkAttribute(f, &handler.Attr{Name: name, Value: []byte(use.Value.Text)}, use.Datatype, nil)
		} else if fields := v.attributeFields(&name); len(fields) > 0 {
			v.giveFields(fields, []byte(use.Value.Key), []byte(use.Value.Text))
		}
	}
}

// noteStray takes an attribute that f may not have. The latest waits, since it may be a required one that is misspelt.
func (v *Validator) noteStray(f *frame, a *handler.Attr) {
	namesake := slices.IndexFunc(f.typ.Uses, func(use *component.Use) bool { return use.Name.Local == a.Name.Local })
	if namesake >= 0 {
		v.reportNamespace(BadAttribute, describeAttribute(f, a), a.Name.Space, f.typ.Uses[namesake].Name.Space)
		return
	}
	if v.stray != nil {
		v.reportStray(f)
	}
	v.stray = a
}

func (v *Validator) reportStray(f *frame) {
	var names []string
	for _, use := range f.typ.Uses[:min(len(f.typ.Uses), enoughForList)] {
		names = append(names, describeUse(use))
	}
	allowed := ""
	if len(names) > 0 {
		allowed = "; it may have " + quote.List(names, strings.Clone)
	}
	v.report(BadAttribute, "%s cannot have the attribute %s%s", tag(f.name), quote.Name(shortName(v.stray.Name)), allowed)
	v.stray = nil
}

// reportLacking reports the required attributes that e lacks, but for those that it has in a wrong namespace.
func (v *Validator) reportLacking(f *frame, e *handler.Element) {
	t := f.typ
	v.markGiven(t, e)
	isStray := map[string]bool{} // by local name
	for i := range e.Attrs {
		name := &e.Attrs[i].Name
		isAllowed := name.Space == component.InstanceSpace || t.Wildcard != nil && t.Wildcard.Allows(name.Space)
		if !isAllowed && indexOfUse(t, name) < 0 {
			isStray[name.Local] = true
		}
	}
	for i, use := range t.Uses {
		if v.given[i] || !use.IsRequired || isStray[use.Name.Local] {
			continue
		}
		subject := tag(f.name)
		if v.stray != nil {
			subject += " cannot have the attribute " + quote.Name(shortName(v.stray.Name)) + ", and"
			v.stray = nil
		}
		v.isIncomplete = v.isIncomplete || use.Datatype.Form == datatype.ID
		v.report(BadAttribute, "%s lacks the required attribute %s", subject, describeUse(use))
		v.spoilFields(v.attributeFields(&handler.Name{Space: use.Name.Space, Local: use.Name.Local}))
	}
}

func describeAttribute(f *frame, a *handler.Attr) string {
	return "the attribute " + quote.Name(shortName(a.Name)) + " of " + tag(f.name)
}

func describeUse(use *component.Use) string {
	switch use.Name.Space {
	case "":
		return quote.Name(use.Name.Local)
	case handler.XMLNamespace:
		return "xml:" + quote.Name(use.Name.Local)
	}
	return quote.Name(use.Name.Local) + " in " + component.DescribeSpace(use.Name.Space)
}
