// Package xmltest holds what the tests of several packages share.
package xmltest

import (
	"errors"
	"fmt"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// Sets of kinds to log.
const (
	All     = ^handler.Kind(0)
	Content = handler.ContentKinds
	Markup  = Content | handler.KindComment | handler.KindInstruction
	Reports = handler.KindWarning | handler.KindInvalid | handler.KindSkippedEntity
)

// A Log is a handler that writes down the events of some kinds.
type Log struct {
	*handler.Relay
	Brief    []string // each event in short
	Full     []string // with all that it carries, and its span and depth
	Problems []*lexer.Error
	Err      error // of the parse

	kinds     handler.Kind
	locator   handler.Locator
	onlyBrief bool
}

// NewLog returns a log of the given kinds.
func NewLog(kinds handler.Kind) *Log {
	l := &Log{kinds: kinds | handler.KindLocator}
	l.Relay = handler.NewRelay(l.Add)
	return l
}

// Selects implements handler.Selector.
func (l *Log) Selects() handler.Kind { return l.kinds }

// Add writes down e.
func (l *Log) Add(e *handler.Event) error {
	if e.Kind == handler.KindLocator {
		l.locator = e.Locator
		return nil
	}
	if (l.kinds|Content)&e.Kind == 0 {
		return nil // the bounds of documents come unasked
	}
	brief := Brief(e)
	l.Brief = append(l.Brief, brief)
	if l.onlyBrief {
		return nil
	}
	full := brief
	switch {
	case e.Kind == handler.KindStartElement:
		full += fmt.Sprint(e.Element)
	case e.Kind&Reports != 0:
		l.Problems = append(l.Problems, e.Problem)
		full += Describe(e.Problem)
	}
	if l.locator != nil {
		start, end := l.locator.Span()
		full += fmt.Sprint(" ", start, start.Offset, end, end.Offset, l.locator.Depth())
	}
	l.Full = append(l.Full, full)
	return nil
}

// String returns the events in short, with a space between them.
func (l *Log) String() string { return strings.Join(l.Brief, " ") }

// Fault returns the parse's error if it is a *lexer.Error, and otherwise an empty one.
func (l *Log) Fault() *lexer.Error {
	if fault, ok := errors.AsType[*lexer.Error](l.Err); ok {
		return fault
	}
	return &lexer.Error{}
}

// Describe returns all that must be the same in two errors, however the input was cut. Outside the
// root, that leaves out the hints: they go by the bytes in hand.
func Describe(err error) string {
	e, ok := errors.AsType[*lexer.Error](err)
	if !ok {
		return fmt.Sprint(err)
	}
	text := e.Error()
	if len(e.Elements) == 0 {
		text, _, _ = strings.Cut(e.WithoutAdvice(), "; the file looks like")
	}
	return fmt.Sprint(text, " ", e.Offset, " ", e.Class, " ", e.Code, " ", e.Elements)
}

func name(n handler.Name) string {
	if n.Space == "" {
		return n.String()
	}
	return "{" + n.Space + "}" + n.String()
}

// Brief returns e in short.
func Brief(e *handler.Event) string {
	switch e.Kind {
	case handler.KindStartElement:
		return startTag(&e.Element)
	case handler.KindEndElement:
		return "</" + name(e.Name) + ">"
	case handler.KindCharacters:
		return fmt.Sprintf("%q", e.Text)
	case handler.KindIgnorableWhitespace:
		return fmt.Sprintf("space%q", e.Text)
	case handler.KindComment:
		return fmt.Sprintf("<!--%s-->", e.Text)
	case handler.KindInstruction:
		return fmt.Sprintf("<?%s %s?>", e.Target, e.Text)
	case handler.KindStartDocument:
		return fmt.Sprintf("%v(%s)", e.Kind, strings.TrimSpace(e.Document.Version+" "+e.Document.Standalone))
	case handler.KindStartPrefix, handler.KindEndPrefix:
		return fmt.Sprintf("%v(%s=%s)", e.Kind, e.Namespace.Prefix, e.Namespace.URI)
	case handler.KindStartEntity, handler.KindEndEntity, handler.KindSkippedEntity:
		return fmt.Sprintf("%v(%s)", e.Kind, strings.TrimSpace(e.Entity.Name+" "+e.Entity.Attribute))
	case handler.KindWarning, handler.KindInvalid:
		return fmt.Sprintf("%v(%d:%d %s)", e.Kind, e.Problem.Line, e.Problem.Column, e.Problem.Code)
	case handler.KindStartDTD, handler.KindElementDecl, handler.KindAttributeDecl, handler.KindEntityDecl, handler.KindNotationDecl:
		return e.Declaration.String()
	default:
		return e.Kind.String()
	}
}

func startTag(e *handler.Element) string {
	b := []byte("<" + name(e.Name))
	for _, ns := range e.Namespaces {
		b = fmt.Appendf(b, " xmlns:%s=%q", ns.Prefix, ns.URI)
	}
	for _, a := range e.Attrs {
		b = fmt.Appendf(b, " %s=%q", name(a.Name), a.Value)
	}
	return string(b) + ">"
}
