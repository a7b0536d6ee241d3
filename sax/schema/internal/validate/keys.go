package validate

import (
	"encoding/binary"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// This file compares keys: the rule Identity-constraint Satisfied, clause 4, and section 3.11.5.

// A table has the keys of a scope, each with where it stands.
type table map[string]place

// conflict is the place of a key that two elements inside a keyref's scope both have. Nothing can refer to it.
var conflict = place{line: -1}

// A reference is a value of a keyref whose key has not come yet.
type reference struct {
	key   string
	texts keyTexts
	at    lexer.Position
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

// endTarget adds the key of a target to its scope, if all its fields have a value.
func (v *Validator) endTarget(index int) {
	t := &v.targets[index]
	s := &v.scopes[t.scope]
	v.key = v.key[:0]
	for i := range t.fields {
		field := &t.fields[i]
		if !field.hasValue {
			if s.IsKey {
				v.reportField(fieldRef{target: index, field: i}, "is missing")
			}
			return
		}
		v.key = binary.AppendUvarint(v.key, uint64(len(field.key)))
		v.key = append(v.key, field.key...)
	}
	switch {
	case t.isFaulty:
	case s.Refers == nil:
		v.addKey(s, t)
	default:
		if _, isKnown := v.ownTable(t.scope)[string(v.key)]; !isKnown {
			s.pending = append(s.pending, reference{string(v.key), t.texts(), t.at})
		}
	}
}

// addKey adds v.key, which is that of t.
func (v *Validator) addKey(s *scope, t *target) {
	if first, isKnown := s.table[string(v.key)]; isKnown {
		v.reportAt(t.at, BadKey, "%s has the key %s, which stands already at %v; the constraint %s wants it once",
			tag(v.frames[t.depth-1].name), t.texts(), first, quote.Text(s.Name.Local))
		return
	}
	if s.table == nil {
		s.table = table{}
	}
	s.table[string(v.key)] = placeOf(t.at)
}

// ownTable returns the table of the key that a keyref refers to, if the keyref's element has that key too.
// The scopes of one element stand together, so that key is near the keyref.
func (v *Validator) ownTable(keyref int) table {
	s := &v.scopes[keyref]
	count := len(v.frames[s.depth-1].element.Constraints)
	for i := max(keyref-count, 0); i < min(keyref+count, len(v.scopes)); i++ {
		if other := &v.scopes[i]; other.depth == s.depth && other.Constraint == s.Refers {
			return other.table
		}
	}
	return nil
}

// endScopes ends those from an index on, which are the scopes of one element.
func (v *Validator) endScopes(first int) {
	for i := first; i < len(v.scopes); i++ {
		if s := &v.scopes[i]; s.Refers != nil {
			v.checkPending(s, v.ownTable(i))
		} else if s.IsReferredTo && len(s.table) > 0 {
			v.passUp(s, v.scopes[:first])
		}
	}
}

// checkPending reports the references of a keyref whose keys have never come.
func (v *Validator) checkPending(keyref *scope, own table) {
	if v.isIncomplete {
		return
	}
	for _, r := range keyref.pending {
		_, isOwn := own[r.key]
		at, isInside := keyref.table[r.key]
		if !isOwn && (!isInside || at == conflict) {
			v.reportAt(r.at, BadKey, "%s is no key of %s, which the constraint %s refers to",
				r.texts, quote.Text(keyref.Refers.Name.Local), quote.Text(keyref.Name.Local))
		}
	}
}

// passUp gives the keys of s to the outer keyrefs that refer to them.
func (v *Validator) passUp(s *scope, outer []scope) {
	v.charge(len(outer))
	for i := range outer {
		keyref := &outer[i]
		if keyref.Refers != s.Constraint {
			continue
		}
		v.charge(workOfKey * len(s.table))
		if keyref.table == nil {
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
