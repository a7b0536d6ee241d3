package validate

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/automaton"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
)

// This file serves the engine's fast path. Its methods accept what is plainly valid, report nothing,
// and leave all else to those of content.go and attributes.go. There must be an open element.

// A TextRule says what an element may hold besides elements.
type TextRule uint8

// The rules.
const (
	AnyText     TextRule = iota
	OnlySpace            // white space that is not escaped, and comments
	AskEachTime          // nothing is plainly valid
)

func (v *Validator) textRuleOf(decl *dtdevents.Element) TextRule {
	switch {
	case decl == nil, decl.Model.Kind == dtdevents.Any, decl.Model.Kind == dtdevents.Mixed:
		return AnyText
	case decl.Model.Kind == dtdevents.Empty, v.env.Standalone && decl.External:
		return AskEachTime
	}
	return OnlySpace
}

// TextRule returns the innermost element's.
func (v *Validator) TextRule() TextRule { return v.open[len(v.open)-1].textRule }

// A Move is a start tag that has been found valid, and not yet taken.
type Move struct {
	step *step
	id   []byte
}

// A step is a child that may follow a state.
type step struct {
	from, to *automaton.State // both nil in an element that may hold anything
	child    *grammar.Element
	entered  element
}

// Foresee reports whether an element that is declared as child may plainly start here.
func (v *Validator) Foresee(m *Move, child *grammar.Element) bool {
	parent := &v.open[len(v.open)-1]
	if parent.doubt > 0 || parent.wrongContent || v.matcher.Work > 0 || parent.state == nil && parent.textRule != AnyText {
		return false
	}
	m.step = &v.steps[(parent.state.Hash()+child.Hash())%uint(len(v.steps))]
	return m.step.from == parent.state && m.step.child == child || v.recall(m.step, parent.state, child)
}

// recall fills s, if the matcher has made that step before.
func (v *Validator) recall(s *step, from *automaton.State, child *grammar.Element) bool {
	var to *automaton.State
	if from != nil {
		to = v.matcher.Recall(from, child.Decl.Name)
		if to == nil {
			return false
		}
	}
	*s = step{from, to, child, v.enter(child)}
	return true
}

// ForeseeValue reports whether an attribute of the same tag is plainly valid. Value has no space in it,
// unless its type is CDATA.
func (v *Validator) ForeseeValue(m *Move, a *grammar.Attr, value []byte) bool {
	if code, _ := a.Check(value, v.env); code != "" || a.Presence == dtdevents.Fixed && !bytes.Equal(value, a.DefaultValue) {
		return false
	}
	switch a.Type {
	case dtdevents.ID:
		_, taken := v.ids[string(value)]
		second := m.id != nil
		m.id = value
		return !taken && !second
	case dtdevents.IDREF, dtdevents.IDREFS:
		return v.hasMet(value)
	case dtdevents.ENTITY, dtdevents.ENTITIES:
		return v.stack.IsUnparsed(value)
	}
	return true
}

// Make takes the start tag.
func (v *Validator) Make(m *Move) {
	v.open[len(v.open)-1].state = m.step.to
	v.open = append(v.open, m.step.entered)
	if m.id != nil {
		v.addID(m.id)
	}
}

// TryEnd ends the innermost element, if it is plainly complete.
func (v *Validator) TryEnd() bool {
	last := len(v.open) - 1
	if state := v.open[last].state; state != nil && !state.Accepts() || v.matcher.Work > 0 {
		return false
	}
	v.open = v.open[:last]
	return true
}
