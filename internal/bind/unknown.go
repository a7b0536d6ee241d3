package bind

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/tags"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// This file is for the option RejectUnknown.

// takesAll reports whether an open element takes all that is in it, as inner XML, as text or by a method.
func (d *Decoder) takesAll() bool {
	w := &d.watching
	return w.inners > 0 || w.allTexts > 0 || w.recorder != nil
}

func (d *Decoder) unknownElement(e *handler.Element) error {
	if !d.RejectUnknown || d.takesAll() {
		return d.ignore()
	}
	return d.failure(fmt.Errorf("no field takes the element %s", quote.Tag(e.Name.String())), nil, nil)
}

// takeNoAttrs answers for an element whose attributes fill nothing.
func (d *Decoder) takeNoAttrs(e *handler.Element) error {
	for i := 0; d.RejectUnknown && i < len(e.Attrs); i++ {
		if err := d.unknownAttr(&e.Attrs[i]); err != nil {
			return err
		}
	}
	return nil
}

func (d *Decoder) unknownAttr(a *handler.Attr) error {
	if a.Name.Space == symbols.XMLSpace || isSchemaInstance(&a.Name) || d.watching.inners > 0 {
		return nil
	}
	return d.failure(fmt.Errorf("no field takes the attribute %s", quote.Text(a.Name.String())), nil, nil)
}

// checkSpelling returns an error if no element or attribute can have the name in t's tag.
func checkSpelling(owner reflect.Type, t *tags.Field) error {
	sound := !strings.HasSuffix(t.Space, ",")
	for _, step := range t.Steps {
		sound = sound && chars.Fifth.IsName([]byte(xpath.NameOf(step).Written))
	}
	if sound || t.Role != tags.Child && t.Role != tags.Attr {
		return nil
	}
	tag := t.Tag.Get("xml")
	return fmt.Errorf("the tag %q of field %s in %v can never match; %s", tag, t.Name, owner, rightSpelling(tag))
}

func rightSpelling(tag string) string {
	if strings.Contains(tag, ", ") {
		return fmt.Sprintf("write %q", strings.ReplaceAll(tag, ", ", ","))
	}
	path, options, hasOptions := strings.Cut(strings.TrimPrefix(tag, "./"), ",")
	if hasOptions {
		options = "," + options
	}
	switch way, attr, isAttr := strings.Cut(path, "@"); {
	case path == "." || path == "text()" || path == "#text":
		return `write ",chardata"`
	case isAttr && way == "":
		return fmt.Sprintf("write %q", attr+",attr")
	case isAttr:
		return fmt.Sprintf("give the element a struct of its own, with a field tagged %q", attr+",attr")
	case strings.Contains(path, "/") && !strings.Contains(path, "//"):
		return fmt.Sprintf("write %q", strings.ReplaceAll(strings.Trim(path, "/"), "/", ">")+options)
	}
	return `a tag holds a name, or names joined by ">", and no other part of a path`
}
