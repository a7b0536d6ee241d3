package validate

import (
	"encoding/binary"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file checks the text of an element: the rules Element Locally Valid (Type), and (Element), clause 5.

// maxValueSize bounds the text of one element, which is held until its end if it must be checked.
const maxValueSize = 128 << 20

// A textRule says what becomes of the text in an element.
type textRule uint8

const (
	noText    textRule = iota // the element must be empty
	onlySpace                 // only white space may stand between its children
	anyText                   // no text can be wrong
	keepText                  // the whole text is checked at the element's end
)

func (f *frame) ruleForText() textRule {
	t := f.typ
	switch {
	case f.isNil || t.Content == component.Empty:
		return noText
	case t.Content == component.Elements:
		return onlySpace
	case t.Datatype != nil && !t.Datatype.TakesAnyText(), f.isField, f.defaultValue() != nil:
		return keepText
	}
	return anyText
}

// defaultValue returns the default or fixed value of the element, or nil.
func (f *frame) defaultValue() *component.Value {
	if f.element == nil {
		return nil
	}
	return f.element.Value
}

// beginText notes the place of the start tag, since a fault in the text shows only at the end tag.
func (v *Validator) beginText(f *frame) {
	f.start = v.position()
	v.text = v.text[:0]
}

// Characters takes a text, or a piece of one.
func (v *Validator) Characters(text []byte) {
	switch f := v.current; {
	case f == nil || f.textRule == anyText:
	case f.textRule == onlySpace && isSpace(text):
	case f.textRule == keepText && len(v.text)+len(text) <= maxValueSize:
		f.hasText = f.hasText || len(text) > 0
		v.text = append(v.text, text...)
	default:
		v.reportText(f, text)
	}
}

// isSpace takes indentation eight bytes at a time.
func isSpace(text []byte) bool {
	const blanks = 0x2020202020202020
	for len(text) > 8 && binary.LittleEndian.Uint64(text[len(text)-8:]) == blanks {
		text = text[:len(text)-8]
	}
	return chars.AllSpace(text)
}

func (v *Validator) reportText(f *frame, text []byte) {
	switch {
	case f.textRule == keepText:
		v.report(TooCostly, "the value of %s is past the limit of %d bytes that can be checked", tag(f.name), maxValueSize)
	case f.isFaulty || len(text) == 0:
	case f.textRule == noText:
		v.reportNotEmpty(f, "text")
	default:
		f.isFaulty = true
		text = text[chars.SkipSpace(text, 0):]
		v.report(BadContent, "%s may hold only elements, but has the text %s", tag(f.name), quote.Text(text))
	}
}

func (v *Validator) reportNotEmpty(f *frame, what string) {
	f.isFaulty = true
	if f.isNil {
		v.report(BadContent, "%s has xsi:nil, and so must be empty, but has %s", tag(f.name), what)
	} else {
		v.report(BadContent, "%s must be empty, but has %s", tag(f.name), what)
	}
}

// checkText follows the end of an element that keeps its text.
func (v *Validator) checkText(f *frame) {
	t := f.typ.Datatype
	value := f.defaultValue()
	switch {
	case f.isFaulty:
		v.spoilFields(v.ownFields())
	case t == nil:
		v.checkMixedText(f, value)
	case value == nil && !f.isField && v.checker.IsSurelyValid(t, v.text):
	case value != nil && !f.hasText && t.HasPrefixes() && f.typ == f.element.Type: // loading has checked it, with the schema's prefixes
		v.giveFields(v.ownFields(), []byte(value.Key), []byte(value.Text))
	case value != nil && !f.hasText: // under an xsi:type, even the default may be wrong
		v.text = append(v.text, value.Text...)
		v.checkSimpleText(f, nil)
	default:
		v.checkSimpleText(f, value)
	}
}

// reportLostValue is clauses 5.1.1 and 5.2.2.1, for an element with a default or fixed value whose xsi:type allows no text.
func (v *Validator) reportLostValue(f *frame) {
	value := f.element.Value
	if !f.isNil && !f.isFaulty && (value.IsFixed || !f.hasChildren) {
		v.report(BadValue, "%s has the value %s from the schema, which its xsi:type cannot hold", tag(f.name), quote.Text(value.Text))
	}
}

// checkMixedText is clause 5.2.2, for mixed content that may have a fixed value.
func (v *Validator) checkMixedText(f *frame, value *component.Value) {
	if value != nil && value.IsFixed && (f.hasChildren || f.hasText && string(v.text) != value.Text) {
		v.reportAt(f.start, BadValue, "%s must hold its fixed text %s, and nothing else", tag(f.name), quote.Text(value.Text))
	}
}

func (v *Validator) checkSimpleText(f *frame, value *component.Value) {
	if expected := v.checkValue(f.typ.Datatype, v.text, value, f.isField); expected != "" {
		v.reportAt(f.start, BadValue, "%s is %s; expected %s", tag(f.name), quote.Text(v.text), expected)
		v.spoilFields(v.ownFields())
		return
	}
	if len(v.checker.Names) > 0 {
		v.noteNames(f.start)
	}
	if f.isField {
		v.giveFields(v.ownFields(), v.checker.Key, v.text)
	}
}

// checkValue returns what was expected in place of text, or the empty string if text is valid. The
// declaration's value may be nil. The checker then has the names in the text, and its key if that is wanted.
func (v *Validator) checkValue(t *datatype.Type, text []byte, value *component.Value, wantsKey bool) (expected string) {
	isFixed := value != nil && value.IsFixed
	if v.checker.Check(t, text, wantsKey || isFixed).Exists() {
		v.isIncomplete = v.isIncomplete || t.Form == datatype.ID
		return v.checker.Explain(t, text)
	}
	if !isFixed || string(v.checker.Key) == value.Key {
		return ""
	}
	if string(text) == value.Text && !t.HasPrefixes() { // an xsi:type has given the same text another value
		return ""
	}
	return "the fixed value " + quote.Text(value.Text)
}
