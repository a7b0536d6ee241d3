package validate

import (
	"encoding/binary"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// identities is the state for the rule Identity-constraint Satisfied.
//
// A SCOPE is an open element with a constraint. A TARGET is an open element that a scope's selector has
// picked; its fields get their values while it is open. A path needs no state: it is compared with the
// names of the open elements. Both lists have the outermost first.
type identities struct {
	scopes  []scope
	targets []target  // those past the end keep their memory
	waiting []fieldOf // the fields whose elements are open
	found   []fieldOf // the fields that the latest attribute belongs to
	key     []byte

	work, elements int64
	widest         int64 // the most constraints that one element has had
}

type scope struct {
	*component.Constraint
	depth   int
	table   table       // for a keyref, the keys that have come up from the elements inside
	pending []reference // for a keyref
}

// A table has the keys of a scope, each with where it stands. One that two elements inside a scope both have is in conflict.
type table map[string]place

var conflict = place{^uint32(0), 0}

type reference struct {
	key   string
	texts keyTexts
	at    lexer.Position
}

type target struct {
	scope, depth int
	reach        int // the greatest depth to which a field can lead
	at           lexer.Position
	fields       []fieldValue
	reported     int // how many faults came before it
	isFaulty     bool
}

type fieldValue struct {
	isMatched, hasValue bool
	key, text           []byte
}

type fieldOf struct{ target, field, depth int }

// leadsHere reports whether the steps of p lead from the open element at a depth to the innermost one.
func (v *Validator) leadsHere(p *component.Path, from int) bool {
	below := len(v.frames) - from
	if below < len(p.Steps) || below > len(p.Steps) && !p.AtAnyDepth {
		return false
	}
	for i, frames := 0, v.frames[len(v.frames)-len(p.Steps):]; i < len(frames); i++ {
		if !p.Steps[i].Matches(frames[i].name.Space, frames[i].name.Local) {
			return false
		}
	}
	return true
}

// charge counts work that grows with the number of scopes inside each other. Constraints that stand side by
// side on one element are the schema's choice, so each adds to what is allowed.
func (v *Validator) charge(work int) {
	const free, perElement, perConstraint = 1 << 20, 500, 50
	limit := perElement + perConstraint*v.widest
	if v.work += int64(work); v.work > free+limit*v.elements {
		v.report(TooCostly, "identity constraints stand inside each other so deeply that they are past the limit of %d steps for each element", limit)
		v.work = 0
	}
}

func (v *Validator) enterIdentities(f *frame) {
	depth := len(v.frames)
	if f.element != nil {
		v.widest = max(v.widest, int64(len(f.element.Constraints)))
		for _, c := range f.element.Constraints {
			v.scopes = append(v.scopes, scope{Constraint: c, depth: depth})
		}
	}
	v.elements++
	v.charge(len(v.scopes))
	name := component.NameSetOf(f.name.Local)
	for i := range v.scopes {
		s := &v.scopes[i]
		if s.Selected&name == 0 || depth-s.depth > s.SelectorReach {
			continue
		}
		for j := range s.Selector {
			if v.leadsHere(&s.Selector[j], s.depth) {
				v.addTarget(i)
				break
			}
		}
	}
	if v.findFields(nil); len(v.found) > 0 {
		v.waiting, f.isField = append(v.waiting, v.found...), true
		v.checkFieldElement(f)
	}
}

func (v *Validator) addTarget(scope int) {
	v.charge(20) // it may be kept
	var at lexer.Position
	if last := len(v.targets) - 1; last >= 0 && v.targets[last].depth == len(v.frames) {
		at = v.targets[last].at // it is for the same element, and a position takes time to work out
	} else {
		at = v.position()
	}
	if len(v.targets) == cap(v.targets) {
		v.targets = append(v.targets, target{})[:len(v.targets)]
	}
	v.targets = v.targets[:len(v.targets)+1]
	t, count := &v.targets[len(v.targets)-1], len(v.scopes[scope].Fields)
	t.scope, t.depth, t.at, t.isFaulty = scope, len(v.frames), at, false
	t.reach, t.reported = t.depth+v.scopes[scope].FieldReach, v.reported
	if cap(t.fields) < count {
		t.fields = make([]fieldValue, count)
	}
	t.fields = t.fields[:count]
	for i := range t.fields {
		t.fields[i].isMatched, t.fields[i].hasValue = false, false
	}
}

func (v *Validator) findAttributeFields(name *handler.Name) bool {
	v.elements++
	v.findFields(name)
	return len(v.found) > 0
}

// findFields makes found the fields that lead to an attribute of the innermost element, or to that element if the name is nil.
func (v *Validator) findFields(attribute *handler.Name) {
	v.found = v.found[:0]
	v.charge(len(v.targets))
	for i := range v.targets {
		t := &v.targets[i]
		if t.reach < len(v.frames) {
			continue
		}
		for j := range t.fields {
			field := &v.scopes[t.scope].Fields[j]
			for k := range field.Paths {
				p := &field.Paths[k]
				if (p.Attribute == nil) != (attribute == nil) || attribute != nil && !p.Attribute.Matches(attribute.Space, attribute.Local) || !v.leadsHere(p, t.depth) {
					continue
				}
				if t.fields[j].isMatched {
					v.reportField(fieldOf{target: i, field: j}, "has more than one value")
				}
				t.fields[j].isMatched, v.found = true, append(v.found, fieldOf{i, j, len(v.frames)})
				break
			}
		}
	}
}

// reportField is silent after another fault inside the target, which is the likely cause.
func (v *Validator) reportField(f fieldOf, problem string) {
	t := &v.targets[f.target]
	t.isFaulty, v.isIncomplete = true, true
	if v.reported == t.reported {
		c := v.scopes[t.scope]
		v.reportAt(t.at, BadKey, "%s of %s %s, for the constraint %s", quote.Text(c.Fields[f.field].Text), tag(v.frames[t.depth-1].name), problem, quote.Text(c.Name.Local))
	}
}

// checkFieldElement is clauses 3 and 4.2.3.
func (v *Validator) checkFieldElement(f *frame) {
	for _, field := range v.found {
		if f.typ.Datatype == nil {
			v.reportField(field, "has no simple type")
		} else if f.element != nil && f.element.IsNillable && v.scopes[v.targets[field.target].scope].IsKey {
			v.reportField(field, "is nillable, which no part of a key may be")
		}
	}
}

// ownFields returns those of the waiting fields that the innermost element is for.
func (v *Validator) ownFields() []fieldOf {
	from := len(v.waiting)
	for from > 0 && v.waiting[from-1].depth == len(v.frames) {
		from--
	}
	return v.waiting[from:]
}

func (v *Validator) giveElementFields(f *frame, isValid bool) {
	if f.isField {
		v.giveFields(v.ownFields(), v.text, isValid)
	}
}

// giveFields gives fields the value that has just been checked.
func (v *Validator) giveFields(fields []fieldOf, text []byte, isValid bool) {
	const maxShown = 100
	v.elements += int64(len(text) / 16)
	v.charge(len(fields) * (len(text) / 16))
	for _, f := range fields {
		t := &v.targets[f.target]
		if !isValid {
			t.isFaulty, v.isIncomplete = true, true
			continue
		}
		value := &t.fields[f.field]
		value.hasValue, value.key, value.text = true, append(value.key[:0], v.checker.Key...), append(value.text[:0], text[:min(len(text), maxShown)]...)
	}
}

// leaveIdentities follows the end of the innermost element.
func (v *Validator) leaveIdentities() {
	depth := len(v.frames)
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
		v.endScopes(v.scopes[:first], v.scopes[first:])
		clear(v.scopes[first:])
		v.scopes = v.scopes[:first]
	}
}

func (v *Validator) endTarget(index int) {
	t := &v.targets[index]
	s := &v.scopes[t.scope]
	v.key = v.key[:0]
	for i := range t.fields {
		if !t.fields[i].hasValue {
			if s.IsKey {
				v.reportField(fieldOf{target: index, field: i}, "is missing")
			}
			return
		}
		v.key = append(binary.AppendUvarint(v.key, uint64(len(t.fields[i].key))), t.fields[i].key...)
	}
	switch first, isKnown := s.table[string(v.key)]; {
	case t.isFaulty:
	case s.Refers != nil:
		if _, isOwn := v.ownTable(t.scope)[string(v.key)]; !isOwn {
			s.pending = append(s.pending, reference{string(v.key), t.texts(), t.at})
		}
	case isKnown:
		v.reportAt(t.at, BadKey, "%s has the key %s, which stands already at %d:%d; the constraint %s wants it once",
			tag(v.frames[t.depth-1].name), t.texts(), first.line, first.column, quote.Text(s.Name.Local))
	case s.table == nil:
		s.table = table{string(v.key): placeOf(t.at)}
	default:
		s.table[string(v.key)] = placeOf(t.at)
	}
}

// keyTexts holds the texts of a key's fields, each with a NUL after it, which no XML can hold. They are
// quoted only for a fault.
type keyTexts string

func (t *target) texts() keyTexts {
	var all strings.Builder
	for i := range t.fields {
		all.Write(t.fields[i].text)
		all.WriteByte(0)
	}
	return keyTexts(all.String())
}

func (k keyTexts) String() string {
	texts := strings.Split(strings.TrimSuffix(string(k), "\x00"), "\x00")
	for i, text := range texts {
		texts[i] = quote.Text(text)
	}
	return strings.Join(texts, ", ")
}

// ownTable returns the table of the key that a keyref refers to, if the same element has that key.
func (v *Validator) ownTable(keyref int) table {
	s := &v.scopes[keyref]
	own := v.frames[s.depth-1].element.Constraints
	for i := max(keyref-len(own), 0); i < min(keyref+len(own), len(v.scopes)); i++ {
		if other := &v.scopes[i]; other.depth == s.depth && other.Constraint == s.Refers {
			return other.table
		}
	}
	return nil
}

// endScopes checks the keyrefs of one element, and passes its keys up to the keyrefs around it: section 3.11.5.
func (v *Validator) endScopes(outer, ended []scope) {
	for i := range ended {
		s := &ended[i]
		if s.Refers == nil {
			v.passUp(outer, s)
			continue
		}
		own := v.ownTable(len(outer) + i)
		for _, r := range s.pending {
			_, isOwn := own[r.key]
			if at, isInside := s.table[r.key]; !isOwn && (!isInside || at == conflict) && !v.isIncomplete {
				v.reportAt(r.at, BadKey, "%s is no key of %s, which the constraint %s refers to", r.texts, quote.Text(s.Refers.Name.Local), quote.Text(s.Name.Local))
			}
		}
	}
}

func (v *Validator) passUp(outer []scope, s *scope) {
	for i := 0; s.IsReferredTo && len(s.table) > 0 && i < len(outer); i++ {
		keyref := &outer[i]
		if keyref.Refers != s.Constraint {
			continue
		}
		if v.charge(20 * len(s.table)); keyref.table == nil {
			keyref.table = table{}
		}
		for key, at := range s.table {
			if other, exists := keyref.table[key]; exists && other != at {
				at = conflict
			}
			keyref.table[key] = at
		}
	}
}
