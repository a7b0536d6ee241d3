// Package validate checks the events of a document against a schema.
//
// This file follows the open elements. Each of the others holds one rule of Part 1 of the specification,
// with the messages for its faults.
package validate

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/content"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// A Validator checks one document at a time. Each of its methods adds to Faults, which the caller then empties.
//
// WHAT HOLDS. Each open element that is checked has a frame. An element is SKIPPED, with all that is in it, if a
// wildcard says so, or if a fault has left it without a type. Skipped elements are only counted.
//
// ONE FAULT GIVES ONE ERROR. A check stays silent where an earlier fault is the likely cause: see isFaulty and
// recovering in a frame, and isIncomplete here.
type Validator struct {
	Locator handler.Locator // may be nil
	Faults  []*lexer.Error  // one of the class Limit must end the parse

	schema   *component.Schema
	frames   []frame // those past the end keep their memory
	current  *frame  // the innermost element's; nil outside the root, and in a skipped element
	skipped  int     // how many open elements are skipped
	text     []byte  // of the innermost element, if it keeps its text
	prefixes handler.Prefixes
	checker  datatype.Checker

	reported int // how many faults there have been
	searches int // how many times all global elements have been searched for a message
	// isIncomplete says that a part of the document has not been checked, after a fault. The ID or key
	// that a reference lacks may be in that part.
	isIncomplete bool

	given []bool        // for each attribute of the latest type, whether the tag has it
	stray *handler.Attr // the latest attribute that its type does not allow, until it is reported

	identities
	ids
}

// A frame is an open element.
type frame struct {
	name     handler.Name
	element  *component.Element // nil if it has no declaration
	typ      *component.Type
	children content.State
	start    lexer.Position // is set only if its text is kept
	declared int            // how many prefixes it declares
	status
}

// A status is the part of a frame that is zero at the element's start.
type status struct {
	textRule textRule
	// After a child out of place, so many children must fit before another is reported.
	recovering uint8

	isNil        bool
	hasText      bool
	hasChildren  bool
	hasMisplaced bool // a child that the model has elsewhere has been out of place
	isFaulty     bool // its content has been reported as a whole
	isField      bool // its text is a part of a key
}

// New returns a validator for s.
func New(s *component.Schema) *Validator {
	v := &Validator{schema: s}
	v.checker.LookUp = v.lookUp
	return v
}

// maxKeptBytes bounds a buffer that is kept for the next document.
const maxKeptBytes = 64 << 10

// Reset forgets the document, and any large memory.
func (v *Validator) Reset() {
	const maxFrames = 256
	kept := Validator{Locator: v.Locator, schema: v.schema, identities: v.emptied()}
	kept.checker.LookUp = v.checker.LookUp
	if cap(v.frames) <= maxFrames && cap(v.text)+cap(v.checker.Key) <= maxKeptBytes {
		kept.frames = v.frames[:0]
		kept.text = v.text
		kept.checker = v.checker
	}
	*v = kept
}

func (v *Validator) lookUp(prefix []byte) (space string, ok bool) {
	space, ok = v.prefixes.LookupPrefix(string(prefix))
	return space, ok || len(prefix) == 0
}

// StartElement takes a start tag.
func (v *Validator) StartElement(e *handler.Element) {
	if v.skipped > 0 {
		v.skipped++
		return
	}
	element, process := v.declarationOf(e)
	if process == component.Skip {
		v.beginSkipping()
		return
	}
	f := v.push(e, element)
	if len(e.Namespaces) > 0 {
		v.declare(e.Namespaces)
	}
	if element != nil && !element.IsAbstract && !element.Type.IsAbstract && !hasInstanceAttribute(e) {
		f.typ = element.Type
	} else if !v.chooseType(f, e, process) {
		v.isIncomplete = true
		v.pop()
		v.beginSkipping()
		return
	}
	if len(v.scopes) > 0 || element != nil && len(element.Constraints) > 0 {
		v.enterIdentities(f)
	}
	if len(e.Attrs) > 0 || len(f.typ.Uses) > 0 {
		v.checkAttributes(f, e)
	}
	if f.typ.Particle != nil {
		f.children.Start(content.ModelOf(f.typ))
	}
	f.textRule = f.ruleForText()
	if f.textRule == keepText {
		v.beginText(f)
	}
}

func (v *Validator) beginSkipping() {
	v.skipped = 1
	v.current = nil
}

// push fills the new frame in place, so that it keeps the memory of an earlier element at that depth.
func (v *Validator) push(e *handler.Element, element *component.Element) *frame {
	depth := len(v.frames)
	if depth == cap(v.frames) {
		v.frames = append(v.frames, frame{})
	}
	v.frames = v.frames[:depth+1]
	f := &v.frames[depth]
	f.name.Space = e.Name.Space
	f.name.Prefix = e.Name.Prefix
	f.name.Local = e.Name.Local
	f.element = element
	f.declared = len(e.Namespaces)
	f.status = status{}
	v.current = f
	return f
}

func (v *Validator) declare(namespaces []handler.Namespace) {
	for _, ns := range namespaces {
		_ = v.prefixes.StartPrefix(ns) // it never fails
		if len(ns.URI) > component.MaxSpaceSize {
			v.report(TooCostly, "the name of the namespace %s is past the limit of %d bytes", quote.Text(ns.URI), component.MaxSpaceSize)
		}
	}
}

// SkipEntity takes a reference to an entity that has not been read.
func (v *Validator) SkipEntity(name string) {
	f := v.current
	if f == nil || f.isFaulty {
		return
	}
	f.isFaulty = true
	f.recovering = fitsToRecover
	v.isIncomplete = true
	v.report(BadContent, "%s cannot be checked, since the entity &%s; in it was not read", tag(f.name), quote.Name(name))
}

// EndElement takes an end tag.
func (v *Validator) EndElement() {
	f := v.current
	if f == nil {
		v.endSkipped()
		return
	}
	if f.typ.Particle != nil && !f.children.MayEnd() {
		v.reportEarlyEnd(f)
	}
	if f.textRule == keepText {
		v.checkText(f)
	} else if f.defaultValue() != nil {
		v.reportLostValue(f)
	}
	if len(v.scopes) > 0 {
		v.leaveIdentities()
	}
	if len(v.frames) == 1 {
		v.checkReferences()
	}
	v.pop()
}

func (v *Validator) endSkipped() {
	v.skipped = max(v.skipped-1, 0)
	if v.skipped == 0 && len(v.frames) > 0 {
		v.current = &v.frames[len(v.frames)-1]
	}
}

func (v *Validator) pop() {
	for range v.current.declared {
		_ = v.prefixes.EndPrefix(handler.Namespace{}) // it never fails
	}
	depth := len(v.frames) - 1
	v.frames = v.frames[:depth]
	v.current = nil
	if depth > 0 {
		v.current = &v.frames[depth-1]
	}
}
