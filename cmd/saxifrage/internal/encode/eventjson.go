package encode

import (
	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// AppendEventJSON appends an event as an object to b, which must be empty.
func AppendEventJSON(b []byte, e *handler.Event, at lexer.Position) []byte {
	j := jsonText(b)
	j.open('{')
	j.key("event").text(e.Kind.String())
	j.optional("file", at.SystemID)
	j.number("line", at.Line)
	j.number("column", at.Column)
	j.number("offset", at.Offset)
	switch e.Kind {
	case handler.KindStartElement:
		j.element(&e.Element)
	case handler.KindEndElement:
		j.name(e.Name)
	case handler.KindInstruction:
		j.key("target").text(e.Target)
		fallthrough
	case handler.KindCharacters, handler.KindIgnorableWhitespace, handler.KindComment:
		j.key("text").bytes(e.Text)
	case handler.KindStartDocument:
		for _, p := range declarationPairs(e.Document) {
			j.optional(p[0], p[1])
		}
	case handler.KindStartPrefix, handler.KindEndPrefix:
		j.key("prefix").text(e.Namespace.Prefix)
		j.key("namespace").text(e.Namespace.URI)
	case handler.KindStartEntity, handler.KindEndEntity, handler.KindSkippedEntity:
		j.key("name").text(e.Entity.Name)
		j.flag("parameter", e.Entity.Parameter)
		j.optional("public", e.Entity.PublicID)
		j.optional("system", e.Entity.SystemID)
		j.optional("attribute", e.Entity.Attribute)
	default:
		if carriesDeclaration(e) {
			j.declaration(e.Declaration)
		}
	}
	j.close('}')
	return j
}

func (j *jsonText) name(n handler.Name) {
	j.key("name").text(n.String())
	j.optional("namespace", n.Space)
}

func (j *jsonText) element(e *handler.Element) {
	j.name(e.Name)
	j.key("attributes").open('[')
	for _, a := range e.Attrs {
		j.open('{')
		j.name(a.Name)
		j.key("value").bytes(a.Value)
		if a.Type != dtdevents.Undeclared {
			j.key("type").text(a.Type.String())
		}
		j.flag("defaulted", a.Defaulted)
		j.close('}')
	}
	j.close(']')
	j.flag("selfClosing", e.SelfClosing)
}

func (j *jsonText) declaration(d dtdevents.Declaration) {
	switch d := d.(type) {
	case *dtdevents.Doctype:
		j.identified(d.Name, d.ExternalID)
	case *dtdevents.Notation:
		j.identified(d.Name, d.ExternalID)
	case *dtdevents.Element:
		j.key("name").text(d.Name)
		j.key("model").text(d.Model.String())
	case *dtdevents.Entity:
		j.identified(d.Name, d.ExternalID)
		if !d.HasSystem {
			j.key("value").text(d.Value)
		}
		j.flag("parameter", d.Parameter)
		j.optional("notation", d.Notation)
	case *dtdevents.Attribute:
		j.attributeDefinition(d)
	}
}

func (j *jsonText) identified(name string, id dtdevents.ExternalID) {
	j.key("name").text(name)
	if id.HasPublic {
		j.key("public").text(id.PublicID)
	}
	if id.HasSystem {
		j.key("system").text(id.SystemID)
	}
}

func (j *jsonText) attributeDefinition(d *dtdevents.Attribute) {
	j.key("element").text(d.Element)
	j.key("name").text(d.Name)
	j.key("type").text(d.Type.String())
	if len(d.Enumeration) > 0 {
		j.key("enumeration").open('[')
		for _, value := range d.Enumeration {
			j.text(value)
		}
		j.close(']')
	}
	j.key("presence").text(d.Presence.String())
	if d.Presence >= dtdevents.Defaulted {
		j.key("default").text(d.Default)
	}
}
