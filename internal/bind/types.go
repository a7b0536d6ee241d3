package bind

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/encode"
	"github.com/saxifrage-xml/saxifrage/internal/bind/tags"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// This file is for the option Types, under which the document chooses the type of an interface's value.

// An identity is what a document may call a type by.
type identity struct {
	schemaType xml.Name  // what its method XMLType returns; the Local is empty if it has none
	element    *nameTest // the tag of its XMLName, or nil
}

// identityOf takes a type or a pointer to it.
func identityOf(t reflect.Type) (id identity) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if typed, ok := reflect.TypeAssert[encode.Typed](reflect.New(t)); ok {
		id.schemaType = typed.XMLType()
	}
	if t.Kind() != reflect.Struct {
		return id
	}
	if list, err := tags.Of(t); err == nil && list.XMLName != nil && list.XMLName.Local() != "" {
		id.element = new(saxDialect.nameTest(list.XMLName.Space, list.XMLName.Local()))
	}
	return id
}

// CheckType returns an error if no element can choose t.
func CheckType(t reflect.Type) (err error) {
	defer func() {
		if recover() != nil {
			err = fmt.Errorf("the XMLType of %v must work on a zero value, so it cannot come from an embedded pointer", t)
		}
	}()
	if t == nil {
		return errors.New("nil has no type")
	}
	if id := identityOf(t); id.schemaType.Local == "" && id.element == nil {
		return fmt.Errorf("%v has neither a method XMLType() xml.Name nor an XMLName with a name in its tag", t)
	}
	return nil
}

// A typeList is the types of the option, ready for use.
type typeList struct {
	source *[]reflect.Type
	listed []listedType
}

type listedType struct {
	identity
	plan *plan
}

// A heldValue goes into an interface at its element's end, since an interface's value cannot be changed in place.
type heldValue struct {
	holder, value reflect.Value
	frame         int
}

func (d *Decoder) listedTypes() []listedType {
	if d.types.source != d.Types {
		d.types = typeList{source: d.Types}
		for _, t := range *d.Types {
			d.types.listed = append(d.types.listed, listedType{identityOf(t), d.dialect.planOf(t)})
		}
	}
	return d.types.listed
}

// typeFor returns the plan of the listed type that an interface gets for an element, or nil.
func (d *Decoder) typeFor(holder reflect.Type, element *handler.Name, schemaType xml.Name) (found *plan) {
	for _, t := range d.listedTypes() {
		isByType := schemaType.Local != "" && t.schemaType == schemaType
		isByName := found == nil && t.element != nil && t.element.matches(element)
		if (isByType || isByName) && t.plan.typ.Implements(holder) {
			found = t.plan
			if isByType {
				break
			}
		}
	}
	return found
}

// choose gives the interface v a new value of the type that e asks for, and returns that value. An
// interface that holds a pointer keeps it if no type fits.
func (d *Decoder) choose(v reflect.Value, p *plan, e *handler.Element) (reflect.Value, *plan, error) {
	schemaType := d.schemaTypeOf(e)
	chosen := d.typeFor(p.typ, &e.Name, schemaType)
	switch {
	case chosen != nil:
		value := reflect.New(chosen.typ).Elem()
		d.held = append(d.held, heldValue{v, value, len(d.frames) - 1})
		return value, chosen, nil
	case v.Elem().Kind() == reflect.Pointer && !v.Elem().IsNil():
		return v, p, nil
	case schemaType.Local == "":
		return v, p, fmt.Errorf("%s has no xsi:type, and no type in sax.Types that is a %v has its name", quote.Tag(e.Name.String()), p.typ)
	}
	return v, p, fmt.Errorf("no type in sax.Types that is a %v has the xsi:type %s of the namespace %s",
		p.typ, quote.Text(schemaType.Local), quote.Text(schemaType.Space))
}

// storeHeld follows the end of the frame with the given index.
func (d *Decoder) storeHeld(frame int) {
	for len(d.held) > 0 && d.held[len(d.held)-1].frame == frame {
		last := &d.held[len(d.held)-1]
		last.holder.Set(last.value)
		*last = heldValue{}
		d.held = d.held[:len(d.held)-1]
	}
}

// schemaTypeOf returns what the xsi:type of e stands for. Its Local is empty if e has none.
// A prefix that is not declared stands for itself, so the error for a type that does not fit shows it.
func (d *Decoder) schemaTypeOf(e *handler.Element) xml.Name {
	written, ok := schemaAttr(e, "type")
	if !ok {
		return xml.Name{}
	}
	prefix, local, hasPrefix := strings.Cut(written, ":")
	if !hasPrefix {
		prefix, local = "", written
	}
	space := d.resolver.lookUp(prefix, d.Outer)
	return xml.Name{Space: space, Local: local}
}

// fieldForType returns an interface field of the parent for which a listed type has the name of e, or nil.
// Such a value is written under that name, and not under the field's. The first field with room for it is chosen,
// so that no earlier value is overwritten.
func (d *Decoder) fieldForType(parent *frame, e *handler.Element) (full *field) {
	for _, c := range parent.level.choices {
		if c.field == nil {
			continue
		}
		p, isList := c.field.plan, false
		for i := 0; p.inner != nil && i < tags.MaxWrappers; i++ {
			isList = isList || p.kind == reflect.Slice
			p = p.inner
		}
		if p.kind != reflect.Interface || d.typeFor(p.typ, &e.Name, xml.Name{}) == nil {
			continue
		}
		if v, err := c.field.in(parent.value); isList || err != nil || v.IsNil() {
			return c.field
		}
		full = cmp.Or(full, c.field)
	}
	return full
}

// hasChosenType reports whether a is the xsi:type of an element for which a listed type has been chosen.
func (d *Decoder) hasChosenType(a *handler.Attr) bool {
	last := len(d.held) - 1
	return last >= 0 && d.held[last].frame == len(d.frames)-1 && a.Name.Local == "type" && isSchemaInstance(&a.Name)
}
