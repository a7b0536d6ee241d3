package tree

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// Replay sends n and all under it to h, as a parser would. Only a Document sends the start and
// end of a document, so any other node can be replayed into the middle of one. A Document
// also sets a locator, which gives the span of the whole node being replayed.
//
// An element that has ancestors declares, as well, the namespaces that it has from them.
func (n *Node) Replay(h handler.Content) error {
	r := &replay{to: filter.New(h), root: n}
	if n != nil && n.Kind == Document {
		r.to.SetLocator(r)
	}
	if n != nil && n.Kind == Element {
		r.rootTag = n.withInherited()
	}
	err := r.all()
	if errors.Is(err, handler.Stop) {
		return nil
	}
	return err
}

// withInherited returns n's start tag with the declarations that it has from its ancestors.
func (n *Node) withInherited() *handler.Element {
	var scope events.Scope
	var declaring []*Node
	for above := n.Parent; above != nil; above = above.Parent {
		if len(above.Namespaces) > 0 {
			declaring = append(declaring, above)
		}
	}
	for _, above := range slices.Backward(declaring) {
		scope.Enter(&above.Element)
	}
	scope.Enter(&n.Element)
	var x events.Excerpt
	x.Inherit(&scope)
	tag := n.Element
	tag.Namespaces = append(x.Inherited, n.Namespaces...)
	return &tag
}

// Decode fills what v points to from n, an element or a document, as sax.Unmarshal would.
func (n *Node) Decode(v any) error {
	if n != nil && n.Kind == Document {
		n = n.onlyElement()
	}
	if n == nil || n.Kind != Element {
		return errNoElement
	}
	var d bind.Decoder
	r := &replay{to: filter.New(&d), root: n, rootTag: new(n.Element)}
	r.rootTag.Namespaces = n.Namespaces[min(int(n.inherited), len(n.Namespaces)):]
	head := n.head()
	host := bind.Host{Locator: r}
	host.SetDocument(&head)
	if head.NoNamespaces {
		declared := n.namespacesFromAttrs()
		host.Outer = func(prefix string) string { return declared[prefix] }
	} else if config.ElementOptionsOf(&head).Types != nil {
		host.Outer = func(prefix string) string {
			uri, _ := n.LookupPrefix(prefix)
			return uri
		}
	}
	if err := d.Begin(host, v); err != nil {
		return err
	}
	defer d.End()
	return r.all()
}

var errNoElement = errors.New("tree: Decode needs an element, or a document that has just one at its top")

func (n *Node) onlyElement() *Node {
	if elements := slices.Collect(n.Elements()); len(elements) == 1 {
		return elements[0]
	}
	return nil
}

// namespacesFromAttrs returns what the attributes of n's ancestors declare, in a tree without namespaces.
func (n *Node) namespacesFromAttrs() map[string]string {
	declared := map[string]string{}
	for above := n.Parent; above != nil; above = above.Parent {
		for _, a := range above.Attrs {
			prefix, declares := symbols.DeclaredPrefix(a.Name.Local)
			if _, hidden := declared[prefix]; declares && !hidden {
				declared[prefix] = string(a.Value)
			}
		}
	}
	return declared
}

type replay struct {
	to      *filter.Filter // it joins text, and acts on SkipElement
	root    *Node
	rootTag *handler.Element // in place of root's own
	node    *Node
	depth   int
}

func (r *replay) Span() (start, end lexer.Position) {
	if r.node == nil {
		return start, end
	}
	return r.node.Start, r.node.End
}

func (r *replay) Depth() int { return r.depth }

func (r *replay) tagOf(n *Node) *handler.Element {
	if n == r.root {
		return r.rootTag
	}
	return &n.Element
}

func (r *replay) all() error {
	for node, entering := range r.root.Walk() {
		step := r.leave
		r.node = node
		if entering {
			step = r.enter
		}
		if err := step(node); err != nil {
			return err
		}
	}
	return r.to.Flush()
}

func (r *replay) enter(n *Node) error {
	switch {
	case n.Kind == Element:
		r.depth++
		for _, ns := range r.tagOf(n).Namespaces {
			if err := r.to.StartPrefix(ns); err != nil {
				return err
			}
		}
		return r.to.StartElement(r.tagOf(n))
	case n.Kind == Text:
		return r.to.Characters([]byte(n.Data))
	case n.Kind == CDATA:
		return r.to.StartCDATA()
	case n.Kind == Comment:
		return r.to.Comment([]byte(n.Data))
	case n.Kind == Instruction:
		return r.to.Instruction(n.Name.Local, []byte(n.Data))
	case n.Kind == Document:
		return r.to.StartDocument(*cmp.Or(n.Document, new(handler.Document)))
	case (n.Kind == Doctype || n.Kind == Declaration) && n.Declaration != nil:
		return (&handler.Event{Kind: handler.DeclarationKind(n.Declaration), Declaration: n.Declaration}).Send(r.to)
	case n.Kind == ParameterEntity && n.Entity != nil:
		return r.to.StartEntity(*n.Entity)
	case n.Kind == UnreadEntity && n.why != nil && n.Entity != nil:
		return r.to.SkippedEntity(*n.Entity, n.why)
	}
	return fmt.Errorf("tree: a node of kind %v lacks the field that it needs", n.Kind)
}

func (r *replay) leave(n *Node) error {
	switch n.Kind {
	case Element:
		err := r.to.EndElement(n.Name)
		for _, ns := range slices.Backward(r.tagOf(n).Namespaces) {
			if err == nil {
				err = r.to.EndPrefix(ns)
			}
		}
		r.depth--
		return err
	case CDATA:
		return r.to.EndCDATA()
	case Document:
		return r.to.EndDocument()
	case Doctype:
		return r.to.EndDTD()
	case ParameterEntity:
		return r.to.EndEntity(*n.Entity)
	default:
		return nil
	}
}
