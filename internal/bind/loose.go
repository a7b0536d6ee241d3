package bind

import (
	"cmp"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// looseNames reads the names of a parse without namespaces as encoding/xml does: a declaration
// counts where there is one, and any other prefix stands for itself.
type looseNames struct {
	scope   events.Scope
	element handler.Element
}

// enter returns e with its names resolved. Outer gives the namespaces around the root, or is nil.
func (l *looseNames) enter(e *handler.Element, outer func(prefix string) string) *handler.Element {
	resolved := &l.element
	resolved.Attrs, resolved.Namespaces = resolved.Attrs[:0], resolved.Namespaces[:0]
	resolved.SelfClosing = e.SelfClosing
	for _, a := range e.Attrs {
		if prefix, declares := symbols.DeclaredPrefix(a.Name.Local); declares {
			resolved.Namespaces = append(resolved.Namespaces, handler.Namespace{Prefix: prefix, URI: string(a.Value)})
		} else {
			resolved.Attrs = append(resolved.Attrs, a)
		}
	}
	l.scope.Enter(resolved)
	resolved.Name = events.SplitName(e.Name)
	resolved.Name.Space = l.lookUp(resolved.Name.Prefix, outer)
	for i := range resolved.Attrs {
		name := &resolved.Attrs[i].Name
		*name = events.SplitName(*name)
		if name.Prefix != "" {
			name.Space = l.lookUp(name.Prefix, outer)
		}
	}
	return resolved
}

func (l *looseNames) lookUp(prefix string, outer func(prefix string) string) string {
	if prefix == "xml" || l.scope.Innermost(prefix) > 0 {
		return l.scope.LookUp(prefix)
	}
	if outer == nil {
		return prefix
	}
	return cmp.Or(outer(prefix), prefix)
}
