package validate

import (
	"bytes"
	"maps"
	"slices"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A reference is the first IDREF to an ID that has not been seen yet.
type reference struct {
	id       string
	from     *grammar.Attr
	position lexer.Position
	order    int
}

// Undeclared reports the attribute at index at, which has no definition.
func (v *Validator) Undeclared(name string, at int) {
	if e := v.open[len(v.open)-1]; e.decl != nil {
		v.stack.Invalid(at, lexer.AttributeValueType, "attribute %s is not declared for %s", quote.Text(name), quote.Tag(e.decl.Name))
	}
}

// Specified checks the attribute at index at. Collapsed says that its type changed its value.
func (v *Validator) Specified(a *grammar.Attr, value []byte, collapsed bool, at int) {
	if collapsed && v.env.Standalone && a.External {
		v.stack.Invalid(at, lexer.StandaloneDeclaration, `%v has spaces that only an external declaration removes; remove them, or standalone="yes"`, a)
	}
	if a.Presence == dtdevents.Fixed && !a.BadDefault && !bytes.Equal(value, a.DefaultValue) {
		v.stack.Invalid(at, lexer.FixedAttributeDefault, "%v is %s; expected its fixed value, %s", a, quote.Text(value), quote.Text(a.Default))
	} else if code, want := a.Check(value, v.env); code != "" {
		v.stack.Invalid(at, code, "%v is %s; expected %s", a, quote.Text(value), want)
	} else {
		v.checkNames(a, value, at)
	}
}

// Defaulted checks the use of a's default.
func (v *Validator) Defaulted(a *grammar.Attr) {
	if v.env.Standalone && a.External {
		v.stack.Invalid(v.here(), lexer.StandaloneDeclaration, `%v gets its default from an external declaration; give the value, or remove standalone="yes"`, a)
	}
	if !a.BadDefault {
		v.checkNames(a, a.DefaultValue, v.here())
	}
}

// Missing reports that the required attribute a is not given.
func (v *Validator) Missing(a *grammar.Attr) *lexer.Error {
	const errorCost = 64 // many required attributes times many elements would be quadratic
	v.stack.Invalid(v.here(), lexer.RequiredAttribute, "%s lacks the required attribute %s", quote.Tag(a.Element), quote.Text(a.Name))
	return v.stack.Charge(v.here(), errorCost, "reporting missing attributes")
}

// checkNames checks what the names in a value of the right syntax refer to.
func (v *Validator) checkNames(a *grammar.Attr, value []byte, at int) {
	switch a.Type {
	case dtdevents.ID:
		v.declareID(a, value, at)
	case dtdevents.IDREF, dtdevents.IDREFS:
		for name := range bytes.SplitSeq(value, []byte(" ")) {
			v.referToID(a, name, at)
		}
	case dtdevents.ENTITY, dtdevents.ENTITIES:
		for name := range bytes.SplitSeq(value, []byte(" ")) {
			if !v.stack.IsUnparsed(name) {
				v.stack.Invalid(at, lexer.EntityName, "%v names %s; expected a declared unparsed entity", a, quote.Text(name))
				return
			}
		}
	}
}

func (v *Validator) declareID(a *grammar.Attr, id []byte, at int) {
	if _, taken := v.ids[string(id)]; taken {
		v.stack.Invalid(at, lexer.ID, "%v is %s, which is the ID of an earlier element", a, quote.Text(id))
		return
	}
	v.addID(id)
}

func (v *Validator) addID(id []byte) {
	if v.ids == nil {
		v.ids = map[string]struct{}{}
	}
	v.ids[string(id)] = struct{}{}
	delete(v.pending, string(id))
}

// hasMet reports whether id has been declared, or referred to, before.
func (v *Validator) hasMet(id []byte) bool {
	_, declared := v.ids[string(id)]
	return declared || v.pending[string(id)] != nil
}

func (v *Validator) referToID(a *grammar.Attr, id []byte, at int) {
	if v.hasMet(id) {
		return
	}
	if v.pending == nil {
		v.pending = map[string]*reference{}
	}
	v.seen++
	r := &reference{string(id), a, v.stack.Lexer().Position(at), v.seen}
	v.pending[r.id] = r
}

// ReportDangling follows the document's end. It reports the next of the first references to IDs that
// never came, in document order, if one is left. One at a time, the reports need not wait in memory.
func (v *Validator) ReportDangling() (reported bool) {
	if len(v.pending) > 0 {
		v.dangling = slices.SortedFunc(maps.Values(v.pending), func(a, b *reference) int { return a.order - b.order })
		v.pending = nil
	}
	if len(v.dangling) == 0 {
		return false
	}
	r := v.dangling[0]
	v.dangling = v.dangling[1:]
	v.stack.InvalidAt(r.position, lexer.IDREF, "%v refers to %s, but no element has that ID", r.from, quote.Text(r.id))
	return true
}
