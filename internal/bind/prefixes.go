package bind

import (
	"cmp"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// A prefixResolver follows the declarations in scope, for xsi:type and for a parse without namespaces. It
// reads the names of such a parse as encoding/xml does: a declaration counts where there is one, and any other prefix stands for itself.
type prefixResolver struct {
	scope   events.Scope
	element handler.Element
}

// enter adds the declarations of e to the scope, and returns e with its names resolved.
func (r *prefixResolver) enter(e *handler.Element, host *Host) *handler.Element {
	if !host.NoNamespaces {
		r.scope.Enter(e)
		return e
	}
	resolved, outer := &r.element, host.Outer
	resolved.Attrs = resolved.Attrs[:0]
	resolved.Namespaces = resolved.Namespaces[:0]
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
