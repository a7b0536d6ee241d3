package filter

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// Route returns a handler that hands single elements to other handlers. It asks pick at each start
// tag. If that returns a handler, the element goes to it alone, as a document of its own whose root
// declares the namespaces in scope. All other events go to rest, which may be nil, and so do all
// warnings and validity errors. With records.Into, an element can go to a struct.
//
// If a picked handler returns handler.Stop, the parse ends.
func Route(pick func(e *handler.Element) handler.Content, rest handler.Content) handler.Content {
	if rest == nil {
		rest = handler.Base{}
	}
	r := &router{pick: pick, rest: New(rest), locator: events.Nowhere{}}
	r.Relay = handler.NewRelay(r.take)
	return r
}

type router struct {
	*handler.Relay
	pick     func(e *handler.Element) handler.Content
	rest     *Filter
	locator  handler.Locator
	document handler.Document

	scope events.Scope // of the open elements of rest's

	picked  *Filter
	element events.Nesting
	excerpt events.Excerpt
}

func (r *router) take(e *handler.Event) error {
	switch {
	case e.Kind == handler.KindLocator:
		r.locator = e.Locator
	case e.Kind == handler.KindStartDocument:
		r.document = e.Document
		r.element = 0
		r.scope.Reset()
	case e.Kind&events.ReportKinds != 0:
	case r.element.Inside():
		return r.sendPicked(e)
	case e.Kind == handler.KindStartElement:
		return r.start(&e.Element)
	case e.Kind == handler.KindEndElement && r.scope.Depth() > 0:
		return r.end(e.Name)
	case e.Kind&(handler.KindStartPrefix|handler.KindEndPrefix) != 0:
		return nil // they are sent with their element, once it is known whose that is
	}
	return e.Send(r.rest)
}

func (r *router) start(e *handler.Element) error {
	r.scope.Enter(e)
	h := r.pick(e)
	if h == nil {
		for _, ns := range e.Namespaces {
			if err := r.rest.StartPrefix(ns); err != nil {
				return err
			}
		}
		return r.rest.StartElement(e)
	}
	r.excerpt.Inherit(&r.scope)
	r.scope.Leave()
	r.picked = New(h)
	r.element.Enter()
	root, err := r.excerpt.Begin(r.picked, handler.KindsOf(r.picked), e, &r.document, r.locator)
	if err != nil {
		return err
	}
	return r.picked.StartElement(root)
}

func (r *router) end(name handler.Name) error {
	err := r.rest.EndElement(name)
	for number := r.scope.Len(); number > r.scope.Outer() && err == nil; number-- {
		err = r.rest.EndPrefix(handler.Namespace(*r.scope.At(number)))
	}
	r.scope.Leave()
	return err
}

func (r *router) sendPicked(e *handler.Event) error {
	if e.Kind&(handler.KindStartEntity|handler.KindEndEntity) != 0 {
		return nil // the element has no DTD of its own
	}
	isContent := r.element.Follow(e.Kind)
	if err := e.Send(r.picked); isContent || err != nil {
		return err
	}
	return r.excerpt.End()
}
