package bind

import (
	"encoding/xml"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// This file calls an UnmarshalXML method that takes the decoder of our package xml, while the events
// come from the parser. The method pulls its element's events from the cursor, through a Call. Where
// events are pushed, or an outer element must see them too, they are recorded first.

// ownMethod is set by package xml, which imports this one. No type has such a method in a program
// that lacks that package.
var ownMethod struct {
	unmarshaler reflect.Type
	call        func(receiver any, c *Call, start xml.StartElement) error
}

// RegisterMethod says which interface has the method, and how to call it. It must be called from init.
func RegisterMethod(unmarshaler reflect.Type, call func(receiver any, c *Call, start xml.StartElement) error) {
	ownMethod.unmarshaler, ownMethod.call = unmarshaler, call
}

// maxCalls bounds the methods inside each other, since each takes Go's stack.
const maxCalls = 10_000

// A Call is what a method's decoder reads: the rest of one element.
type Call struct {
	decoder *Decoder // whose innermost frame the method fills
	cursor  *cursor.Cursor
	host    Host // for the values that the method decodes

	depth      int // the cursor's, at the element's start
	scopeDepth int // the resolver's, likewise
	ended      bool

	tags   []handler.Element // the names in the open start tags, from the method's own on, for their prefixes
	start  handler.Element   // what Decode makes of the start tag that it is given
	values []byte
}

// Pull implements cursor.Puller.
func (d *Decoder) Pull() error {
	return d.callOwnMethod(d.Cursor, d.Host, d.methodTag)
}

// callOwnMethod has the innermost frame's method read the element e, at whose start c stands.
func (d *Decoder) callOwnMethod(c *cursor.Cursor, host Host, e *handler.Element) error {
	if d.level >= maxCalls {
		return d.failure(fmt.Errorf("UnmarshalXML methods stand inside each other past the limit of %d", maxCalls), nil, nil)
	}
	call := &d.call
	call.decoder, call.cursor, call.host = d, c, host
	call.depth, call.scopeDepth, call.ended = c.Depth(), d.resolver.scope.Depth(), false
	defer c.Listen(c.Listen(0))
	name := e.Name.Local
	receiver, _ := d.Method()
	err := ownMethod.call(receiver, call, call.startToken(e))
	if err == nil && !call.ended {
		err = d.NotConsumed(name)
	}
	if inner, ok := err.(*handler.DecodeError); err == nil || ok && inner == d.lastFailure { //nolint:errorlint // a wrapped one is the method's own
		return err
	}
	return d.failure(err, nil, nil)
}

// NotConsumed returns the error for a method that has returned before the end of the innermost element.
func (d *Decoder) NotConsumed(element string) error {
	v := d.top().value
	t := v.Type()
	if v.Kind() == reflect.Interface {
		t = v.Elem().Type()
	} else if !t.Implements(ownMethod.unmarshaler) {
		t = reflect.PointerTo(t)
	}
	name := t.String()
	if t.Name() == "" {
		name = "(" + name + ")"
	}
	return fmt.Errorf("xml: %s.UnmarshalXML did not consume entire <%s> element", name, element)
}

// startToken returns e, which has just started, as encoding/xml would have it: with the declarations among the attributes.
func (c *Call) startToken(e *handler.Element) xml.StartElement {
	level := c.cursor.Depth() - c.depth
	for len(c.tags) <= level {
		c.tags = append(c.tags, handler.Element{})
	}
	tag := &c.tags[level]
	tag.Name = e.Name
	tag.Attrs = tag.Attrs[:0]
	for i := range e.Attrs {
		if e.Attrs[i].Name.Prefix != "" {
			tag.Attrs = append(tag.Attrs, handler.Attr{Name: e.Attrs[i].Name})
		}
	}
	return c.decoder.startToken(e)
}

// open returns the cursor's depth, less an element that has just ended.
func (c *Call) open() int {
	if c.cursor.Latest().Kind == handler.KindEndElement {
		return c.cursor.Depth() - 1
	}
	return c.cursor.Depth()
}

// settle follows each move of the cursor.
func (c *Call) settle() {
	below := c.open() - c.depth
	c.ended = below < 0
	for scope := &c.decoder.resolver.scope; scope.Depth() > c.scopeDepth+max(below, 0); {
		scope.Leave()
	}
}

// Token returns the element's next token, or io.EOF after its end.
func (c *Call) Token() (xml.Token, error) {
	if c.ended {
		return nil, io.EOF
	}
	c.cursor.Listen(handler.ContentKinds | events.MarkupKinds | c.host.more)
	for {
		e, err := c.cursor.Next()
		if err != nil {
			return nil, err
		}
		switch e.Kind {
		case handler.KindStartElement:
			if c.host.followsScope() {
				return c.startToken(c.decoder.resolver.enter(&e.Element, &c.host)), nil
			}
			return c.startToken(&e.Element), nil
		case handler.KindEndElement:
			name := e.Name
			if c.host.NoNamespaces {
				name = c.decoder.resolver.elementName(name, c.host.Outer)
			}
			c.settle()
			return xml.EndElement{Name: xmlName(&name)}, nil
		case handler.KindCharacters:
			return xml.CharData(c.writable(e.Text)), nil
		case handler.KindComment:
			return xml.Comment(c.writable(e.Text)), nil
		case handler.KindInstruction:
			return xml.ProcInst{Target: e.Target, Inst: c.writable(e.Text)}, nil
		}
	}
}

// writable returns a copy of text, since a method may change a token's bytes.
func (c *Call) writable(text []byte) []byte {
	c.values = append(c.values[:0], text...)
	return c.values
}

// Skip reads through the end of the innermost open element.
func (c *Call) Skip() error {
	if c.ended {
		return io.EOF
	}
	err := c.cursor.FeedRest(passOver{}, &handler.Element{}, c.host.more)
	c.settle()
	return err
}

type passOver struct{ handler.Base }

func (passOver) StartElement(*handler.Element) error { return events.ErrPassOver }

// Decode fills what v points to from the rest of the innermost open element, as if that had the given start tag.
func (c *Call) Decode(v any, start *xml.StartElement) error {
	if c.ended {
		return io.EOF
	}
	nested := c.decoder.Nested()
	if err := nested.Begin(c.host, v); err != nil {
		return err
	}
	defer nested.End()
	nested.rootIsResolved = true
	err := c.cursor.FeedRest(nested, c.elementOf(start), handler.ContentKinds|c.host.more)
	c.settle()
	return err
}

// elementOf returns start as an event. Its names get the prefixes that they had in the document.
func (c *Call) elementOf(start *xml.StartElement) *handler.Element {
	e := &c.start
	tag := &c.tags[min(c.open()-c.depth, len(c.tags)-1)]
	e.Name = handler.Name{Space: start.Name.Space, Local: start.Name.Local}
	if tag.Name.Is(e.Name.Space, e.Name.Local) {
		e.Name.Prefix = tag.Name.Prefix
	}
	latest := c.cursor.Latest()
	e.SelfClosing = latest.Kind == handler.KindStartElement && latest.SelfClosing
	e.Attrs, e.Namespaces, c.values = e.Attrs[:0], e.Namespaces[:0], c.values[:0]
	prefixed := tag.Attrs // they come in the same order, unless the method has changed that
	for _, a := range start.Attr {
		name := handler.Name{Space: a.Name.Space, Local: a.Name.Local}
		switch {
		case name.Space == "xmlns":
			e.Namespaces = append(e.Namespaces, handler.Namespace{Prefix: name.Local, URI: a.Value})
			continue
		case name.Is("", "xmlns"):
			e.Namespaces = append(e.Namespaces, handler.Namespace{URI: a.Value})
			continue
		case name.Space != "":
			if i := slices.IndexFunc(prefixed, func(p handler.Attr) bool { return p.Name.Is(name.Space, name.Local) }); i >= 0 {
				name.Prefix = prefixed[i].Name.Prefix
				if i == 0 {
					prefixed = prefixed[1:]
				}
			}
		}
		c.values = append(c.values, a.Value...)
		e.Attrs = append(e.Attrs, handler.Attr{Name: name, Value: c.values[len(c.values)-len(a.Value):]})
	}
	return e
}

// End returns the position after the latest token.
func (c *Call) End() lexer.Position {
	_, end := c.cursor.Locator().Span()
	return end
}

// callOnRecording calls the innermost frame's method, whose element has been recorded.
func (d *Decoder) callOnRecording() error {
	c := d.watching.recorded
	c.Replay()
	host := d.Host
	host.setCursor(c)
	host.NoNamespaces = false // the recorded names are resolved
	return d.callOwnMethod(c, host, &c.Latest().Element)
}
