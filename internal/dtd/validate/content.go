// Package validate checks a stream of elements and text against a grammar. It keeps one automaton
// state for each open element; only IDs and the references that wait for one grow with the document.
package validate

import (
	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/automaton"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Validator checks one document. Each method concerns the lexer's latest token.
type Validator struct {
	env     *config.Env
	stack   *entities.Stack
	root    string // the name that the DOCTYPE gives, if there is one
	matcher automaton.Matcher
	open    []element

	// steps stands in front of the matcher's cache, and holds nothing that that has let go of.
	steps   [256]step
	flushes int

	ids      map[string]struct{}
	pending  map[string]*reference
	dangling []*reference // pending, in order, once the document has ended
	seen     int          // references that had to wait
}

type element struct {
	decl     *dtdevents.Element // nil if undeclared: then its content is not held against it
	state    *automaton.State
	textRule TextRule

	// One mistake should give one error.
	doubt        int8 // children that must still match before a misplaced one is a new mistake
	wrongChild   bool // what is missing at the end may be what was misplaced
	wrongContent bool // this run of text, or this EMPTY element, has been reported
	wrongSpace   bool
}

// doubtAfterError is enough to get past two children that have changed places.
const doubtAfterError = 2

// New returns a validator that reports through stack. Root is empty if any declared element will do.
func New(env *config.Env, stack *entities.Stack, root string) *Validator {
	return &Validator{env: env, stack: stack, root: root}
}

func (v *Validator) here() int { return v.stack.Lexer().Start }

// StartElement checks that an element called name, declared as declared, may stand here.
// It returns an error only if matching has cost more than the budget allows.
func (v *Validator) StartElement(name string, declared *grammar.Element) *lexer.Error {
	e := v.enter(declared)
	var reported bool
	if len(v.open) > 0 {
		reported = v.child(&v.open[len(v.open)-1], name, e.decl != nil)
	} else if v.root != "" && name != v.root {
		reported = true
		v.stack.Invalid(v.here(), lexer.RootElementType, "the root element is %s; the DOCTYPE says %s", quote.Tag(name), quote.Tag(v.root))
	}
	if e.decl == nil && !reported {
		v.stack.Invalid(v.here(), lexer.ElementValid, "%s is not declared", quote.Tag(name))
	}
	v.open = append(v.open, e)
	if v.flushes != v.matcher.Flushes {
		v.flushes = v.matcher.Flushes
		clear(v.steps[:])
	}
	return v.pay()
}

// enter returns the state of an element that has just started.
func (v *Validator) enter(declared *grammar.Element) (e element) {
	if declared != nil && declared.Decl != nil {
		e.decl = declared.Decl
		if e.decl.Model.Kind >= dtdevents.Mixed {
			e.state = declared.Model().Start()
		}
	}
	e.textRule = v.textRuleOf(e.decl)
	return e
}

// pay charges the work that only an ambiguous or very deep model causes.
func (v *Validator) pay() *lexer.Error {
	const freeWork = 64
	work := v.matcher.Work
	v.matcher.Work = 0
	if work <= freeWork {
		return nil
	}
	return v.stack.Charge(v.here(), work, "matching a content model")
}

func (v *Validator) child(parent *element, name string, declared bool) (reported bool) {
	if parent.state == nil {
		return parent.decl != nil && parent.decl.Model.Kind == dtdevents.Empty && v.inEmpty(parent, quote.Tag(name))
	}
	parent.wrongContent = false
	if next := v.matcher.Step(parent.state, name); next != nil {
		parent.state, parent.doubt = next, max(parent.doubt-1, 0)
		return false
	}
	model := parent.state.Model()
	reported = parent.doubt == 0 || !model.Mentions(name)
	if reported {
		problem := "is not allowed here"
		if !declared {
			problem = "is not declared, and not allowed"
		}
		v.stack.Invalid(v.here(), lexer.ElementValid, "%s %s in %s; expected %s", quote.Tag(name), problem, quote.Tag(parent.decl.Name), v.expected(parent))
	}
	parent.state = v.matcher.Lost(model)
	parent.doubt = doubtAfterError
	parent.wrongChild = true
	return reported
}

func (v *Validator) expected(e *element) string {
	const limit = 13 // one more than a list shows
	var choices []string
	if e.decl.Model.Kind == dtdevents.Mixed {
		choices = append(choices, "text")
	}
	for _, name := range v.matcher.Expected(e.state, limit) {
		choices = append(choices, quote.Tag(name))
	}
	if e.state.Accepts() {
		choices = append(choices, "</"+quote.Name(e.decl.Name)+">")
	}
	return quote.List(choices, quote.Escape)
}

// EndElement checks that the innermost element is complete.
func (v *Validator) EndElement() *lexer.Error {
	e := &v.open[len(v.open)-1]
	if e.state != nil && !e.state.Accepts() && !e.wrongChild && !e.wrongContent {
		v.stack.Invalid(v.here(), lexer.ElementValid, "%s ends too early; expected %s", quote.Tag(e.decl.Name), v.expected(e))
	}
	v.open = v.open[:len(v.open)-1]
	return v.pay()
}

// inEmpty reports what, if e is declared EMPTY.
func (v *Validator) inEmpty(e *element, what string) (isEmpty bool) {
	if e.decl == nil || e.decl.Model.Kind != dtdevents.Empty {
		return false
	}
	if !e.wrongContent {
		e.wrongContent = true
		v.stack.Invalid(v.here(), lexer.ElementValid, "%s is declared EMPTY, but holds %s", quote.Tag(e.decl.Name), what)
	}
	return true
}

// Markup checks that what, a comment, instruction or entity reference, may stand here.
func (v *Validator) Markup(what string) {
	if len(v.open) > 0 {
		v.inEmpty(&v.open[len(v.open)-1], what)
	}
}

// restricted returns the innermost element if it may hold only elements. What is reported if it
// may hold nothing.
func (v *Validator) restricted(what string) *element {
	if len(v.open) == 0 {
		return nil
	}
	if e := &v.open[len(v.open)-1]; !v.inEmpty(e, what) && e.state != nil && e.decl.Model.Kind != dtdevents.Mixed {
		return e
	}
	return nil
}

// CDATA checks that a CDATA section may start here.
func (v *Validator) CDATA() {
	if e := v.restricted("a CDATA section"); e != nil {
		v.strayText(e, "a CDATA section")
	}
}

// Text checks text, and reports whether it is white space in element content. Escaped text,
// which came from a character reference or a CDATA section, never is.
func (v *Validator) Text(text []byte, escaped bool) (ignorable bool) {
	switch e := v.restricted("text"); {
	case e == nil:
		return false
	case !chars.AllSpace(text):
		v.strayText(e, "text "+quote.Text(text[chars.SkipSpace(text, 0):]))
		return false
	case escaped:
		v.strayText(e, "white space written as a character reference")
		return false
	case v.env.Standalone && e.decl.External && !e.wrongSpace:
		e.wrongSpace = true
		v.stack.Invalid(v.here(), lexer.StandaloneDeclaration, `%s holds white space that only an external declaration makes ignorable; remove it, or standalone="yes"`, quote.Tag(e.decl.Name))
	}
	return true
}

func (v *Validator) strayText(e *element, what string) {
	if !e.wrongContent {
		e.wrongContent = true
		v.stack.Invalid(v.here(), lexer.ElementValid, "%s is not allowed in %s, which holds only elements; expected %s", what, quote.Tag(e.decl.Name), v.expected(e))
	}
}
