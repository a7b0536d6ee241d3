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
	required, declared, next, wildIDs := 0, 0, 0, 0
	for i := range e.Attrs {
		a := &e.Attrs[i]
		index := indexOfUse(t, &a.Name, next)
		if index < 0 {
			if v.checkUndeclared(f, a) {
				wildIDs++
			}
			continue
		}
		use := t.Uses[index]
		if declared, next = declared+1, index+1; use.IsRequired {
			required++
		}
		switch {
		case len(v.targets) > 0 || use.Value != nil:
			v.checkAttribute(f, a, use.Datatype, use.Value, true)
		case !use.TakesAny && !v.checker.IsSurelyValid(use.Datatype, a.Value):
			v.checkAttribute(f, a, use.Datatype, nil, true)
		}
	}
	if required < t.Required || declared < len(t.Uses) && (t.HasDefaultNames || t.HasDefaults && len(v.targets) > 0) {
		v.checkAbsent(f, e)
	}
	if v.stray != nil {
		v.reportStray(f, v.stray)
		v.stray = nil
	}
	if wildIDs > 1 || wildIDs == 1 && t.HasID {
		v.report(BadAttribute, "%s may have only one attribute that is an ID", tag(f.name))
	}
}

// indexOfUse returns -1 if t has no such attribute. Attributes tend to come in the schema's order, so it
// looks first at the likely index.
func indexOfUse(t *component.Type, name *handler.Name, likely int) int {
	const maxScanned = 12
	uses := t.Uses
	if len(uses) > maxScanned {
		if index, ok := t.ByName[nameOf(name)]; ok {
			return index
		}
		return -1
	}
	for range uses {
		if likely >= len(uses) {
			likely = 0
		}
		if n := &uses[likely].Name; n.Local == name.Local && n.Space == name.Space {
			return likely
		}
		likely++
	}
	return -1
}

func (v *Validator) checkAttribute(f *frame, a *handler.Attr, t *datatype.Type, value *component.Value, isGiven bool) {
	isField := len(v.targets) > 0 && v.findAttributeFields(&a.Name)
	isSurelyValid := value == nil && t.TakesAnyText() || !isGiven && !f.typ.HasDefaultNames // loading has checked a default
	if !isField && isSurelyValid {
		return
	}
	problem := v.checkValue(t, a.Value, value, isGiven, isField)
	if problem != "" {
		v.report(BadValue, "the attribute %s of %s is %s; expected %s", quote.Name(a.Name.String()), tag(f.name), quote.Text(a.Value), problem)
	} else if len(v.checker.Names) > 0 {
		v.noteNames(v.position())
	}
	if isField {
		v.giveFields(v.found, a.Value, problem == "")
	}
}

// checkUndeclared takes an attribute that the type does not list, and reports whether it is an ID.
func (v *Validator) checkUndeclared(f *frame, a *handler.Attr) (isID bool) {
	w, global := f.typ.Wildcard, v.schema.Attributes[nameOf(&a.Name)]
	isBuiltIn := global != nil && a.Name.Space == component.InstanceSpace
	switch {
	case isBuiltIn || w != nil && w.Allows(a.Name.Space) && w.Process != component.Skip && global != nil:
		v.checkAttribute(f, a, global.Type.Datatype, global.Value, true)
		return global.Type.Datatype.Form == datatype.ID
	case w == nil || !w.Allows(a.Name.Space):
		v.noteStray(f, a)
	case w.Process == component.Strict:
		v.report(BadAttribute, "the schema does not declare the attribute %s of %s in %s", quote.Name(a.Name.String()), tag(f.name), component.DescribeSpace(a.Name.Space))
	case w.Process == component.Lax:
		v.checkAttribute(f, a, &anyText, nil, true)
	}
	return false
}

var anyText datatype.Type

// noteStray takes an attribute that f may not have. The latest waits, since it may be a required one that is misspelt.
func (v *Validator) noteStray(f *frame, a *handler.Attr) {
	namesake := slices.IndexFunc(f.typ.Uses, func(use *component.Use) bool { return use.Name.Local == a.Name.Local })
	switch {
	case namesake >= 0:
		v.reportNamespace(BadAttribute, "the attribute "+quote.Name(a.Name.String())+" of "+tag(f.name), a.Name.Space, f.typ.Uses[namesake].Name.Space)
	case v.stray == nil:
		v.stray = a
	default:
		v.reportStray(f, v.stray)
		v.stray = a
	}
}

func (v *Validator) reportStray(f *frame, a *handler.Attr) {
	var names []string
	for _, use := range f.typ.Uses[:min(len(f.typ.Uses), enoughForList)] {
		names = append(names, describeUse(use))
	}
	if len(names) == 0 {
		v.report(BadAttribute, "%s cannot have the attribute %s", tag(f.name), quote.Name(a.Name.String()))
		return
	}
	v.report(BadAttribute, "%s cannot have the attribute %s; it may have %s", tag(f.name), quote.Name(a.Name.String()), quote.List(names, strings.Clone))
}

func (v *Validator) reportLacking(f *frame, use *component.Use) {
	name := describeUse(use)
	if v.stray == nil {
		v.report(BadAttribute, "%s lacks the required attribute %s", tag(f.name), name)
		return
	}
	v.report(BadAttribute, "%s cannot have the attribute %s, and lacks the required attribute %s", tag(f.name), quote.Name(v.stray.Name.String()), name)
	v.stray = nil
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

// checkAbsent reports the required attributes that e lacks, and takes the defaults of the others.
func (v *Validator) checkAbsent(f *frame, e *handler.Element) {
	t := f.typ
	v.seen = append(v.seen[:0], make([]bool, len(t.Uses))...)
	var strays map[string]bool // one that is in the wrong namespace has been reported
	for i := range e.Attrs {
		name := &e.Attrs[i].Name
		if index := indexOfUse(t, name, 0); index >= 0 {
			v.seen[index] = true
		} else if len(v.Faults) > 0 && (t.Wildcard == nil || !t.Wildcard.Allows(name.Space)) && name.Space != component.InstanceSpace {
			if strays == nil {
				strays = map[string]bool{}
			}
			strays[name.Local] = true
		}
	}
	for i, use := range t.Uses {
		switch {
		case v.seen[i] || strays[use.Name.Local]:
		case use.IsRequired:
			v.reportLacking(f, use)
			if v.findAttributeFields(&handler.Name{Space: use.Name.Space, Local: use.Name.Local}) {
				v.giveFields(v.found, nil, false)
			}
		case use.Value != nil && use.Datatype.Kind != datatype.QName && use.Datatype.Kind != datatype.Notation: // their prefixes are the schema's
			v.text = append(v.text[:0], use.Value.Text...)
			v.checkAttribute(f, &handler.Attr{Name: handler.Name{Space: use.Name.Space, Local: use.Name.Local}, Value: v.text}, use.Datatype, nil, false)
		}
	}
}
