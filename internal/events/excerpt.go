package events

import (
	"reflect"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An Excerpt is one element that is sent to a handler as a document of its own. It is that
// handler's locator.
type Excerpt struct {
	// The caller sets these two.
	Inherited []handler.Namespace // the declarations in force at the element, but for its own
	Enclosed  bool                // an element around it has a declaration, in force or not

	source handler.Locator
	spans  SpanWriter
	above  int // how many elements enclose it
	root   handler.Element
	added  int // how many of root's declarations are inherited
	to     handler.Content
	kinds  handler.Kind

	// What KindsOf has last been asked, and its answer.
	lastType                reflect.Type
	lastSelected, lastKinds handler.Kind
}

// KindsOf is handler.KindsOf, which is too slow to ask for each small record.
func (x *Excerpt) KindsOf(h handler.Content) handler.Kind {
	var selected handler.Kind
	if s, ok := h.(handler.Selector); ok {
		selected = s.Selects()
	}
	if t := reflect.TypeOf(h); t != x.lastType || selected != x.lastSelected {
		x.lastType, x.lastSelected = t, selected
		x.lastKinds = handler.KindsOf(h)
	}
	return x.lastKinds
}

// Span implements handler.Locator.
func (x *Excerpt) Span() (start, end lexer.Position) { return x.source.Span() }

// WriteSpan is Span, for a caller that has a place for it.
func (x *Excerpt) WriteSpan(start, end *lexer.Position) { x.spans.WriteSpan(start, end) }

// Depth implements handler.Locator.
func (x *Excerpt) Depth() int { return x.source.Depth() - x.above }

// InheritedCount returns how many of the root's declarations, which come first, were not written on it.
func (x *Excerpt) InheritedCount() int { return x.added }

// InheritedCount returns that number if l is an excerpt's locator, and otherwise 0.
func InheritedCount(l handler.Locator) int {
	if x, ok := l.(interface{ InheritedCount() int }); ok {
		return x.InheritedCount()
	}
	return 0
}

// Inherit sets Inherited and Enclosed for the innermost element of scope.
func (x *Excerpt) Inherit(scope *Scope) {
	outer := scope.Outer()
	x.Inherited, x.Enclosed = x.Inherited[:0], outer > 0
	for number, d := range scope.InForce() {
		if number <= outer {
			x.Inherited = append(x.Inherited, handler.Namespace(d))
		}
	}
}

// Begin sends h, which listens to kinds, what precedes the element e of the document d. It returns
// the start tag to send next.
func (x *Excerpt) Begin(h handler.Content, kinds handler.Kind, e *handler.Element, d *handler.Document, source handler.Locator) (*handler.Element, error) {
	x.to, x.kinds = h, kinds
	x.source, x.above = source, source.Depth()-1
	x.Root(e)
	if kinds&handler.KindLocator != 0 {
		x.spans = SpanWriterOf(source)
		h.(handler.LocatorHandler).SetLocator(x)
	}
	var err error
	if kinds&handler.KindStartDocument != 0 {
		// As a fragment, it is written with no declaration and no line end after it.
		head := handler.Document{
			Fragment: true, NoNamespaces: d.NoNamespaces, StreamText: d.StreamText,
			RejectUnknown: d.RejectUnknown, SchemaValues: d.SchemaValues,
		}
		*config.ElementOptionsOf(&head) = *config.ElementOptionsOf(d)
		if d.Version == "1.1" {
			head.Version = d.Version
		}
		err = h.(handler.DocumentHandler).StartDocument(head)
	}
	for _, ns := range x.root.Namespaces {
		if err == nil && kinds&handler.KindStartPrefix != 0 {
			err = h.(handler.PrefixHandler).StartPrefix(ns)
		}
	}
	return &x.root, err
}

// Root returns the start tag e with the inherited declarations before its own. One that undoes another
// then has nothing left to undo.
func (x *Excerpt) Root(e *handler.Element) *handler.Element {
	x.root, x.added = *e, 0
	if !x.Enclosed {
		return &x.root
	}
	x.added = len(x.Inherited)
	for _, ns := range x.root.Namespaces {
		if ns.URI != "" {
			x.Inherited = append(x.Inherited, ns)
		}
	}
	x.root.Namespaces = slices.Clip(x.Inherited)
	return &x.root
}

// End sends what follows the element's end.
func (x *Excerpt) End() (err error) {
	for _, ns := range slices.Backward(x.root.Namespaces) {
		if err == nil && x.kinds&handler.KindEndPrefix != 0 {
			err = x.to.(handler.PrefixHandler).EndPrefix(ns)
		}
	}
	if err == nil && x.kinds&handler.KindEndDocument != 0 {
		err = x.to.(handler.DocumentHandler).EndDocument()
	}
	return err
}
