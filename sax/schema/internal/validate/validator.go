// Package validate checks the events of a document against a schema.
package validate

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/content"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// The codes of the errors.
const (
	BadElement   lexer.Code = "validity/schema-element"
	BadContent   lexer.Code = "validity/schema-content"
	BadAttribute lexer.Code = "validity/schema-attribute"
	BadValue     lexer.Code = "validity/schema-value"
	BadID        lexer.Code = "validity/schema-id"
	BadKey       lexer.Code = "validity/schema-key"
	TooCostly    lexer.Code = "limit/schema-validation"
)

// maxValueSize bounds the text of one element, which is held until its end if it must be checked.
const maxValueSize = 128 << 20

// maxFaults bounds the faults that one event shows, since all are held at once. The end of the root may show millions.
const maxFaults = 10_000

// A Validator checks one document at a time. Each of its methods adds to Faults, which the caller then empties.
type Validator struct {
	Locator handler.Locator // may be nil
	Faults  []*lexer.Error  // one of the class Limit must end the parse

	schema   *component.Schema
	frames   []frame // one for each open element that is checked; those past the end keep their memory
	skipped  int     // how many open elements are not checked
	text     []byte  // of the innermost element, if it needs that
	prefixes handler.Prefixes
	checker  datatype.Checker
	seen     []bool        // for each attribute of the latest type
	stray    *handler.Attr // the latest attribute that its type does not allow, until it is reported
	reported int           // how many faults there have been

	identities
	references
}

// A frame is an open element.
type frame struct {
	name     handler.Name
	element  *component.Element // nil if it has no declaration
	typ      *component.Type
	children content.State
	start    lexer.Position // only if its text is kept
	declared int            // how many prefixes it declares

	// After a child out of place, so many children must fit before another is reported. One fault would
	// otherwise give several errors.
	recovering int

	isNil, hasText, hasChildren bool
	keepsText                   bool // it needs its text at its end
	takesText                   bool // any text may stand in it
	isFaulty                    bool // its content has been reported as a whole
	isField                     bool
}

// New returns a validator for s.
func New(s *component.Schema) *Validator {
	v := &Validator{schema: s}
	v.checker.LookUp = v.lookUp
	return v
}

// Reset forgets the document, and any large memory.
func (v *Validator) Reset() {
	const maxFrames, maxBytes = 256, 64 << 10
	if cap(v.frames) > maxFrames || cap(v.text)+cap(v.checker.Key) > maxBytes {
		v.frames, v.text, v.checker = nil, nil, datatype.Checker{LookUp: v.lookUp}
	}
	v.frames, v.skipped, v.Faults = v.frames[:0], 0, nil
	v.prefixes, v.identities, v.references = handler.Prefixes{}, identities{}, references{}
}

func (v *Validator) lookUp(prefix []byte) (space string, ok bool) {
	space, ok = v.prefixes.LookupPrefix(string(prefix))
	return space, ok || len(prefix) == 0
}

func (v *Validator) position() (start lexer.Position) {
	if v.Locator != nil {
		start, _ = v.Locator.Span()
	}
	return start
}

func (v *Validator) report(code lexer.Code, format string, args ...any) {
	v.reportAt(v.position(), code, format, args...)
}

func (v *Validator) reportAt(at lexer.Position, code lexer.Code, format string, args ...any) {
	const maxElements = 32
	v.reported++
	switch {
	case code == TooCostly:
	case len(v.Faults) > maxFaults:
		return
	case len(v.Faults) == maxFaults:
		format, args = "this and further faults are left out, since one tag has shown more than the limit of %d", []any{maxFaults}
	}
	fault := &lexer.Error{Position: at, Class: lexer.Validity, Code: code, Message: fmt.Sprintf(format, args...)}
	if code == TooCostly {
		fault.Class = lexer.Limit
	}
	for i := max(len(v.frames)-maxElements, 0); i < len(v.frames); i++ {
		fault.Elements = append(fault.Elements, quote.Name(shortName(v.frames[i].name)))
	}
	v.Faults = append(v.Faults, fault)
}

func tag(name handler.Name) string { return quote.Tag(shortName(name)) }

// shortName leaves out the part of a long name that no message shows, so that a fault does not copy it.
func shortName(name handler.Name) string {
	const maxShown = 100
	name.Prefix, name.Local = name.Prefix[:min(len(name.Prefix), maxShown)], name.Local[:min(len(name.Local), maxShown)]
	return name.String()
}

// StartElement takes a start tag.
func (v *Validator) StartElement(e *handler.Element) {
	if v.skipped > 0 {
		v.skipped++
		return
	}
	element, process := v.declarationOf(e)
	if process == component.Skip {
		v.skipped = 1
		return
	}
	if len(v.frames) == cap(v.frames) {
		v.frames = append(v.frames, frame{})[:len(v.frames)]
	}
	v.frames = v.frames[:len(v.frames)+1]
	f := &v.frames[len(v.frames)-1]
	f.name.Space, f.name.Prefix, f.name.Local = e.Name.Space, e.Name.Prefix, e.Name.Local
	f.element, f.declared, f.recovering = element, len(e.Namespaces), 0
	f.isNil, f.hasText, f.hasChildren, f.isFaulty, f.isField = false, false, false, false, false
	for _, ns := range e.Namespaces {
		_ = v.prefixes.StartPrefix(ns) // it never fails
		if len(ns.URI) > component.MaxSpaceSize {
			v.report(TooCostly, "the name of the namespace %s is past the limit of %d bytes", quote.Text(ns.URI), component.MaxSpaceSize)
		}
	}
	if !v.chooseType(f, e, process) {
		v.pop()
		v.skipped, v.isIncomplete = 1, true
		return
	}
	if len(v.scopes) > 0 || element != nil && len(element.Constraints) > 0 {
		v.enterIdentities(f)
	}
	t := f.typ
	if len(e.Attrs) > 0 || len(t.Uses) > 0 {
		v.checkAttributes(f, e)
	}
	if t.Particle != nil {
		f.children.Start(content.ModelOf(t))
	}
	f.takesText = !f.isNil && (t.Content == component.Simple || t.Content == component.Mixed)
	f.keepsText = f.takesText && (f.isField || t.Datatype != nil && !t.Datatype.TakesAnyText() || element != nil && element.Value != nil)
	if f.keepsText {
		f.start, v.text = v.position(), v.text[:0]
	}
}

// Characters takes a text, or a piece of one.
func (v *Validator) Characters(text []byte) {
	if v.skipped > 0 || len(v.frames) == 0 {
		return
	}
	switch f := &v.frames[len(v.frames)-1]; {
	case f.keepsText && len(v.text)+len(text) > maxValueSize:
		v.report(TooCostly, "the value of %s is past the limit of %d bytes that can be checked", tag(f.name), maxValueSize)
	case f.keepsText:
		f.hasText, v.text = true, append(v.text, text...)
	case f.takesText || f.isFaulty:
	case f.isNil || f.typ.Content == component.Empty:
		v.reportNotEmpty(f, "text")
	case !isSpace(text):
		f.isFaulty = true
		v.report(BadContent, "%s may hold only elements, but has the text %s", tag(f.name), quote.Text(text[chars.SkipSpace(text, 0):]))
	}
}

// isSpace is quick on indentation.
func isSpace(text []byte) bool {
	for len(text) > 8 && string(text[len(text)-8:]) == "        " {
		text = text[:len(text)-8]
	}
	for _, c := range text {
		if c != ' ' && c != '\n' && !chars.IsSpace(c) {
			return false
		}
	}
	return true
}

func (v *Validator) reportNotEmpty(f *frame, what string) {
	if f.isFaulty = true; f.isNil {
		v.report(BadContent, "%s has xsi:nil, and so must be empty, but has %s", tag(f.name), what)
	} else {
		v.report(BadContent, "%s must be empty, but has %s", tag(f.name), what)
	}
}

// SkipEntity takes a reference to an entity that has not been read.
func (v *Validator) SkipEntity(name string) {
	if v.skipped > 0 || len(v.frames) == 0 {
		return
	}
	if f := &v.frames[len(v.frames)-1]; !f.isFaulty {
		f.isFaulty, f.recovering, v.isIncomplete = true, fitsToRecover, true
		v.report(BadContent, "%s cannot be checked, since the entity &%s; in it was not read", tag(f.name), quote.Name(name))
	}
}

// EndElement takes an end tag.
func (v *Validator) EndElement() {
	if v.skipped > 0 || len(v.frames) == 0 {
		v.skipped = max(v.skipped-1, 0)
		return
	}
	f := &v.frames[len(v.frames)-1]
	if f.typ.Particle != nil && !f.isNil && !f.isFaulty && f.recovering == 0 && !f.children.MayEnd() {
		v.report(BadContent, "%s ends too early; expected %s", tag(f.name), expected(f, false))
	}
	if f.keepsText {
		v.checkText(f)
	}
	if len(v.scopes) > 0 {
		v.leaveIdentities()
	}
	if len(v.frames) == 1 {
		v.checkReferences()
	}
	v.pop()
}

func (v *Validator) pop() {
	for range v.frames[len(v.frames)-1].declared {
		_ = v.prefixes.EndPrefix(handler.Namespace{}) // it never fails
	}
	v.frames = v.frames[:len(v.frames)-1]
}
