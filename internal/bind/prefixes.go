package bind

import (
	"cmp"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// prefixResolver reads the names of a parse without namespaces as encoding/xml does: a declaration
// counts where there is one, and any other prefix stands for itself.
type prefixResolver struct {
	scope   events.Scope
	element handler.Element
}

// enter returns e with its names resolved. Outer gives the namespaces around the root, or is nil.
func (r *prefixResolver) enter(e *handler.Element, outer func(prefix string) string) *handler.Element {
	resolved := &r.element
	resolved.Attrs, resolved.Namespaces = resolved.Attrs[:0], resolved.Namespaces[:0]
	resolved.SelfClosing = e.SelfClosing
	for _, a := range e.Attrs {
		if prefix, declares := symbols.DeclaredPrefix(a.Name.Local); declares {
			resolved.Namespaces = append(resolved.Namespaces, handler.Namespace{Prefix: prefix, URI: string(a.Value)})
		} else {
			resolved.Attrs = append(resolved.Attrs, a)
		}
	}
	r.scope.Enter(resolved)
	resolved.Name = r.elementName(e.Name, outer)
	for i := range resolved.Attrs {
		name := &resolved.Attrs[i].Name
		*name = events.SplitName(*name)
		if name.Prefix != "" {
			name.Space = r.lookUp(name.Prefix, outer)
		}
	}
	return resolved
}

func (r *prefixResolver) elementName(written handler.Name, outer func(prefix string) string) handler.Name {
	name := events.SplitName(written)
	name.Space = r.lookUp(name.Prefix, outer)
	return name
}

func (r *prefixResolver) lookUp(prefix string, outer func(prefix string) string) string {
	if prefix == "xml" || r.scope.Innermost(prefix) > 0 {
		return r.scope.LookUp(prefix)
	}
	if outer == nil {
		return prefix
	}
	return cmp.Or(outer(prefix), prefix)
}
