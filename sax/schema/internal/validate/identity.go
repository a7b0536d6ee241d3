package validate

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// identities is the state for the rule Identity-constraint Satisfied. This file finds the keys, and keys.go compares them.
//
// A SCOPE is an open element with a constraint. A TARGET is an open element that a scope's selector has
// picked; its fields get their values while it is open. Both lists have the outermost first.
//
// A path needs no state: it is compared with the names of the open elements. Sets of names rule out most paths
// before that, since a real schema may have dozens of scopes open at once.
type identities struct {
	scopes  []scope
	targets []target   // those past the end keep their memory
	waiting []fieldRef // the fields whose elements are open
	found   []fieldRef // what findFields has found
	key     []byte
	spare   []table // small ones that have been emptied

	// For the latest start tag.
	inReach         []int             // the targets whose fields can lead as far down
	fieldAttributes component.NameSet // the attributes that those fields can end in

	work, allowance int64
	widest          int64 // the most constraints that one element has had
}

type scope struct {
	*component.Constraint
	depth         int
	selectedSoFar component.NameSet // the names that its selector, or an outer scope's, can end in
	own           table             // for a key or a unique
	inner         table             // the keys that have come up from the elements inside
	pending       []reference       // for a keyref
}

type target struct {
	scope, depth int
	reach        int // the greatest depth to which a field can lead
	at           lexer.Position
	fields       []fieldValue
	reported     int  // how many faults came before it
	isFaulty     bool // its key is not known, and a fault has said why
}

type fieldValue struct {
	isMatched, hasValue bool
	key, text           []byte
}

// A fieldRef has the indexes of a target and of one of its fields, and the depth of the element that it leads to.
type fieldRef struct{ target, field, depth int }

// What a document may spend on its identity constraints, in steps.
const (
	freeWork          = 1 << 20
	workPerElement    = 500
	workPerConstraint = 50 // constraints that stand side by side on one element are the schema's choice
	workOfKey         = 20 // it may be kept
	bytesPerStep      = 16
)

// emptied returns the state for another document, with the memory of this one unless that is large.
func (s *identities) emptied() identities {
	const maxTargets = 64
	if cap(s.targets) > maxTargets || cap(s.key) > maxKeptBytes {
		return identities{}
	}
	return identities{targets: s.targets[:0], found: s.found, key: s.key, spare: s.spare, inReach: s.inReach}
}

func (v *Validator) workLimit() int64 { return workPerElement + workPerConstraint*v.widest }

// allow follows so many elements, attributes or steps' worth of text.
func (v *Validator) allow(count int) { v.allowance += int64(count) }

// charge counts work that grows with the number of scopes inside each other.
func (v *Validator) charge(work int) {
	v.work += int64(work)
	if v.work > freeWork+v.workLimit()*v.allowance {
		v.reportTooMuchWork()
	}
}

func (v *Validator) reportTooMuchWork() {
	v.work = 0
	v.report(TooCostly, "identity constraints stand inside each other so deeply that they are past the limit of %d steps for each element",
		v.workLimit())
}

// enterIdentities follows a start tag, before its attributes are checked.
func (v *Validator) enterIdentities(f *frame) {
	if f.element != nil && len(f.element.Constraints) > 0 {
		v.addScopes(f.element.Constraints)
	}
	v.allow(1)
	name := component.NameSetOf(f.name.Local)
	if v.scopes[len(v.scopes)-1].selectedSoFar&name != 0 {
		v.addTargets(name)
	}

	v.charge(len(v.targets))
	v.inReach = v.inReach[:0]
	v.fieldAttributes = 0
	var fieldElements component.NameSet
	for i := range v.targets {
		if t := &v.targets[i]; t.reach >= len(v.frames) {
			c := v.scopes[t.scope].Constraint
			v.inReach = append(v.inReach, i)
			v.fieldAttributes |= c.FieldAttributes
			fieldElements |= c.FieldElements
		}
	}
	if fieldElements&name != 0 {
		v.takeAsField(f, v.findFields(nil))
	}
}

func (v *Validator) addScopes(constraints []*component.Constraint) {
	v.widest = max(v.widest, int64(len(constraints)))
	var selected component.NameSet
	if len(v.scopes) > 0 {
		selected = v.scopes[len(v.scopes)-1].selectedSoFar
	}
	for _, c := range constraints {
		selected |= c.Selected
		v.scopes = append(v.scopes, scope{Constraint: c, depth: len(v.frames), selectedSoFar: selected})
	}
}

// addTargets tries the selectors on the innermost element, whose name is given.
func (v *Validator) addTargets(name component.NameSet) {
	v.charge(len(v.scopes))
	for i := range v.scopes {
		s := &v.scopes[i]
		if s.Selected&name == 0 || len(v.frames)-s.depth > s.SelectorReach {
			continue
		}
		for j := range s.Selector {
			if v.leadsHere(&s.Selector[j], s.depth) {
				v.addTarget(i)
				break
			}
		}
	}
}

// leadsHere reports whether the steps of p lead from the open element at a depth to the innermost one.
func (v *Validator) leadsHere(p *component.Path, from int) bool {
	levels := len(v.frames) - from
	if levels < len(p.Steps) || levels > len(p.Steps) && !p.AtAnyDepth {
		return false
	}
	frames := v.frames[len(v.frames)-len(p.Steps):]
	for i := len(frames) - 1; i >= 0; i-- {
		if !p.Steps[i].Matches(frames[i].name.Space, frames[i].name.Local) {
			return false
		}
	}
	return true
}

// addTarget fills the new target in place, so that it keeps the memory of an earlier one.
func (v *Validator) addTarget(scope int) {
	v.charge(workOfKey)
	index := len(v.targets)
	if index == cap(v.targets) {
		v.targets = append(v.targets, target{})
	}
	v.targets = v.targets[:index+1]

	t, c := &v.targets[index], v.scopes[scope].Constraint
	t.scope, t.depth = scope, len(v.frames)
	t.reach = t.depth + c.FieldReach
	t.reported, t.isFaulty = v.reported, false
	if index > 0 && v.targets[index-1].depth == t.depth {
		t.at = v.targets[index-1].at // it is the same element
	} else {
		t.at = v.position()
	}
	if cap(t.fields) < len(c.Fields) {
		t.fields = make([]fieldValue, len(c.Fields))
	}
	t.fields = t.fields[:len(c.Fields)]
	for i := range t.fields {
		t.fields[i].isMatched, t.fields[i].hasValue = false, false
	}
}

// attributeFields returns the fields that lead to an attribute of the latest start tag.
func (v *Validator) attributeFields(name *handler.Name) []fieldRef {
	if v.fieldAttributes&component.NameSetOf(name.Local) == 0 {
		return nil
	}
	v.allow(1)
	return v.findFields(name)
}

// findFields returns the fields that lead to an attribute of the innermost element, or to that element if
// the name is nil. The result lasts until the next call.
func (v *Validator) findFields(attribute *handler.Name) []fieldRef {
	v.charge(len(v.inReach))
	v.found = v.found[:0]
	for _, index := range v.inReach {
		t := &v.targets[index]
		for i := range t.fields {
			if !v.fieldLeadsTo(&v.scopes[t.scope].Fields[i], t.depth, attribute) {
				continue
			}
			field := fieldRef{index, i, len(v.frames)}
			if t.fields[i].isMatched {
				v.reportField(field, "has more than one value")
			}
			t.fields[i].isMatched = true
			v.found = append(v.found, field)
		}
	}
	return v.found
}

func (v *Validator) fieldLeadsTo(field *component.Field, from int, attribute *handler.Name) bool {
	for i := range field.Paths {
		p := &field.Paths[i]
		endsAlike := p.Attribute == nil && attribute == nil ||
			p.Attribute != nil && attribute != nil && p.Attribute.Matches(attribute.Space, attribute.Local)
		if endsAlike && v.leadsHere(p, from) {
			return true
		}
	}
	return false
}

// takeAsField has the given fields wait for the text of f, under clauses 3 and 4.2.3.
func (v *Validator) takeAsField(f *frame, fields []fieldRef) {
	f.isField = len(fields) > 0
	v.waiting = append(v.waiting, fields...)
	for _, field := range fields {
		isOfKey := v.scopes[v.targets[field.target].scope].IsKey
		if f.typ.Datatype == nil {
			v.reportField(field, "has no simple type")
		} else if isOfKey && f.element != nil && f.element.IsNillable {
			v.reportField(field, "is nillable, which no part of a key may be")
		}
	}
}

// ownFields returns those of the waiting fields that lead to the innermost element.
func (v *Validator) ownFields() []fieldRef {
	from := len(v.waiting)
	for from > 0 && v.waiting[from-1].depth == len(v.frames) {
		from--
	}
	return v.waiting[from:]
}

// giveFields gives fields a value that is valid, as its key and as it is written.
func (v *Validator) giveFields(fields []fieldRef, key, text []byte) {
	if len(fields) == 0 {
		return
	}
	steps := len(text) / bytesPerStep
	v.allow(steps)
	v.charge(len(fields) * steps)
	for _, f := range fields {
		value := &v.targets[f.target].fields[f.field]
		value.hasValue = true
		value.key = append(value.key[:0], key...)
		value.text = append(value.text[:0], text[:min(len(text), maxShown)]...)
	}
}

// spoilFields follows a fault in the value that fields lead to.
func (v *Validator) spoilFields(fields []fieldRef) {
	for _, f := range fields {
		v.targets[f.target].isFaulty = true
		v.isIncomplete = true
	}
}

// reportField is silent after another fault inside the target, which is the likely cause.
func (v *Validator) reportField(f fieldRef, problem string) {
	v.spoilFields([]fieldRef{f})
	t := &v.targets[f.target]
	if v.reported == t.reported {
		c := v.scopes[t.scope].Constraint
		v.reportAt(t.at, BadKey, "%s of %s %s, for the constraint %s",
			quote.Text(c.Fields[f.field].Text), tag(v.frames[t.depth-1].name), problem, quote.Text(c.Name.Local))
	}
}

// leaveIdentities follows the end of the innermost element.
func (v *Validator) leaveIdentities() {
	depth := len(v.frames)
	v.fieldAttributes = 0
	v.waiting = v.waiting[:len(v.waiting)-len(v.ownFields())]
	for last := len(v.targets) - 1; last >= 0 && v.targets[last].depth == depth; last-- {
		v.endTarget(last)
		v.targets = v.targets[:last]
	}
	first := len(v.scopes)
	for first > 0 && v.scopes[first-1].depth == depth {
		first--
	}
	if first < len(v.scopes) {
		v.endScopes(first)
		clear(v.scopes[first:])
		v.scopes = v.scopes[:first]
	}
}
