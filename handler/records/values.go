package records

import (
	"encoding/xml"
	"errors"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// Text is a field that takes its descendants' text too. Of <t>a <i>b</i> c</t> it gets "a b c",
// where a plain string gets "a  c".
type Text string

func init() { bind.RegisterAllText[Text]() }

// UnmarshalXML gives the type the same meaning to encoding/xml. Our own decoder does not call it.
func (t *Text) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error {
	var text strings.Builder
	for open := 1; open > 0; {
		token, err := d.Token()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			open++
		case xml.EndElement:
			open--
		case xml.CharData:
			text.Write(token)
		}
	}
	*t = Text(text.String())
	return nil
}

// Into returns a handler that decodes each outermost element that it gets into a new T, as
// sax.Unmarshal would, and passes that to take. It suits a push parser, and filter.Route. It sees
// only events, so an ",innerxml" field gets these written again.
func Into[T any](take func(T) error) handler.Content { return &into[T]{take: take} }

type into[T any] struct {
	bind.Decoder
	take    func(T) error
	value   *T
	host    bind.Host
	element events.Nesting
	around  events.Scope
}

func (h *into[T]) SetLocator(l handler.Locator) { h.host.Locator = l }

func (h *into[T]) StartDocument(d handler.Document) error {
	h.End() // the last parse may have failed
	h.element, h.host.Outer = 0, nil
	h.host.SetDocument(&d)
	return nil
}

func (h *into[T]) EndDocument() error { return nil }

func (h *into[T]) StartElement(e *handler.Element) error {
	if h.element.Follow(handler.KindStartElement) {
		return h.Decoder.StartElement(e)
	}
	h.element.Enter()
	h.value = new(T)
	if h.host.Types != nil && !h.host.NoNamespaces {
		h.around.Reset()
		h.around.Enter(e) // it has the inherited declarations too
		h.host.Outer = h.around.LookUp
	}
	if err := h.Begin(h.host, h.value); err != nil {
		return err
	}
	own := *e
	own.Namespaces = e.Namespaces[min(events.InheritedCount(h.host.Locator), len(e.Namespaces)):]
	return h.Decoder.StartElement(&own)
}

func (h *into[T]) EndElement(name handler.Name) error {
	if !h.element.Inside() {
		return errUnbalanced
	}
	if err := h.Decoder.EndElement(name); h.element.Follow(handler.KindEndElement) || err != nil {
		return err
	}
	h.End()
	return h.take(*h.value)
}

var errUnbalanced = errors.New("records: an end event with no start")
