package events

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// A Scope follows the namespace declarations of the open elements.
type Scope struct{ symbols.Scope }

// Enter starts e, with its declarations.
func (s *Scope) Enter(e *handler.Element) {
	s.Scope.Enter()
	for _, ns := range e.Namespaces {
		s.Declare(symbols.Declaration(ns))
	}
}

// DeclareAttrs follows Enter in a parse without namespaces. It adds the attributes that look like declarations.
func (s *Scope) DeclareAttrs(e *handler.Element) {
	for i := range e.Attrs {
		if prefix, declares := symbols.DeclaredPrefix(e.Attrs[i].Name.Local); declares {
			s.Declare(symbols.Declaration{Prefix: prefix, URI: string(e.Attrs[i].Value)})
		}
	}
}

// SchemaInstance is the namespace of xsi:type and xsi:nil.
const SchemaInstance = "http://www.w3.org/2001/XMLSchema-instance"
