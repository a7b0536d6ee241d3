package validate

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// This file compares keys: the rule Identity-constraint Satisfied, clause 4, and section 3.11.5.

// A table has the keys of a scope, each with where it stands.
type table map[string]place

// conflict is the place of a key that two elements inside a scope both have. Nothing can refer to it.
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
	if first, isKnown := s.own[string(v.key)]; isKnown {
		v.reportAt(t.at, BadKey, "%s has the key %s, which stands already at %v; the constraint %s wants it once",
			tag(v.frames[t.depth-1].name), t.texts(), first, quote.Text(s.Name.Local))
		return
	}
	if s.own == nil {
		s.own = v.newTable()
	}
	s.own[string(v.key)] = placeOf(t.at)
}

// newTable spares a small scope, such as a message's, the cost of growing a table.
func (v *Validator) newTable() table {
	last := len(v.spare) - 1
	if last < 0 {
		return table{}
	}
	t := v.spare[last]
	v.spare = v.spare[:last]
	return t
}

// releaseTable keeps t for newTable, if it is small enough to be emptied quickly.
func (v *Validator) releaseTable(t table) {
	const maxKeys, maxSpare = 200, 8
	if t != nil && len(t) <= maxKeys && len(v.spare) < maxSpare {
		clear(t)
		v.spare = append(v.spare, t)
	}
}

// ownTable returns the table of the key that a keyref refers to, if the keyref's element has that key too.
// The scopes of one element stand together, so that key is near the keyref.
func (v *Validator) ownTable(keyref int) table {
	s := &v.scopes[keyref]
	count := len(v.frames[s.depth-1].element.Constraints)
	for i := max(keyref-count, 0); i < min(keyref+count, len(v.scopes)); i++ {
		if other := &v.scopes[i]; other.depth == s.depth && other.Constraint == s.Refers {
			return other.own
		}
	}
	return nil
}

// endScopes ends those from an index on, which are the scopes of one element.
func (v *Validator) endScopes(first int) {
	for i := first; i < len(v.scopes); i++ {
		if s := &v.scopes[i]; s.Refers != nil {
			v.checkPending(s, v.ownTable(i))
		} else if s.IsReferredTo && len(s.own)+len(s.inner) > 0 {
			v.passUp(s, v.scopes[:first])
		}
	}
	for i := first; i < len(v.scopes); i++ {
		v.releaseTable(v.scopes[i].own)
	}
}

// checkPending reports the references of a keyref whose keys have never come.
func (v *Validator) checkPending(keyref *scope, own table) {
	if v.isIncomplete {
		return
	}
	for _, r := range keyref.pending {
		_, isOwn := own[r.key]
		at, isInside := keyref.inner[r.key]
		problem := "is no key of"
		if isOwn || isInside && at != conflict {
			continue
		} else if isInside {
			problem = "stands in more than one element as a key of"
		}
		v.reportAt(r.at, BadKey, "%s %s %s, which the constraint %s refers to",
			r.texts, problem, quote.Text(keyref.Refers.Name.Local), quote.Text(keyref.Name.Local))
	}
}

// passUp gives the keys of s to the outer keyrefs that refer to them. An outer element with the same constraint
// takes them in place of the keyrefs around it, since its own keys win over them.
func (v *Validator) passUp(s *scope, outer []scope) {
	v.charge(len(outer))
	first := slices.IndexFunc(outer, func(o scope) bool { return o.Refers == s.Constraint })
	if first < 0 {
		return
	}
	leastDepth := outer[first].depth
	for i := len(outer) - 1; i >= 0 && outer[i].depth >= leastDepth; i-- {
		to := &outer[i]
		if to.Constraint == s.Constraint {
			leastDepth = to.depth
		} else if to.Refers != s.Constraint {
			continue
		}
		v.charge(workOfKey * (len(s.own) + len(s.inner)))
		for key, at := range s.own {
			to.addInner(key, at)
		}
		for key, at := range s.inner {
			if _, isOwn := s.own[key]; !isOwn && at != conflict {
				to.addInner(key, at)
			}
		}
	}
}

func (s *scope) addInner(key string, at place) {
	if s.inner == nil {
		s.inner = table{}
	}
	if other, exists := s.inner[key]; exists && other != at {
		at = conflict
	}
	s.inner[key] = at
}
