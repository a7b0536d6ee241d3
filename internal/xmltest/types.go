package xmltest

import (
	"encoding/xml"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"time"
)

// Types with methods, which reflect cannot make.
type (
	shouted string
	tagged  string

	// Tokens keeps all that its UnmarshalXML reads.
	Tokens []string
)

func (s shouted) MarshalText() ([]byte, error) {
	if s == "-1" {
		return nil, errors.New("refused")
	}
	return []byte(strings.ToLower(string(s))), nil
}

func (t *tagged) MarshalXMLAttr(name xml.Name) (xml.Attr, error) {
	return xml.Attr{Name: xml.Name{Space: name.Space, Local: string(*t)}, Value: name.Local}, nil
}

func (s *shouted) UnmarshalText(text []byte) error {
	if string(text) == "-1" {
		return errors.New("refused")
	}
	*s += shouted(strings.ToUpper(string(text)))
	return nil
}

func (t *tagged) UnmarshalXMLAttr(a xml.Attr) error {
	*t = tagged(fmt.Sprint(a))
	return nil
}

// UnmarshalXML implements xml.Unmarshaler.
func (t *Tokens) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	*t = append(*t, fmt.Sprint(start))
	for open := 1; open > 0; {
		token, err := d.Token()
		if err != nil {
			return err
		}
		switch token.(type) {
		case xml.StartElement:
			open++
		case xml.EndElement:
			open--
		}
		*t = append(*t, fmt.Sprint(token))
	}
	return nil
}

// Embedded is exported so that a generated struct can embed it.
type Embedded struct {
	A string `xml:"a"`
	K string `xml:"k,attr"`
	C []int  `xml:"b>c"`
}

var leafTypes = []reflect.Type{
	reflect.TypeFor[string](), reflect.TypeFor[string](), reflect.TypeFor[string](), reflect.TypeFor[[]byte](), reflect.TypeFor[int8](),
	reflect.TypeFor[uint](), reflect.TypeFor[float32](), reflect.TypeFor[float64](), reflect.TypeFor[bool](), reflect.TypeFor[shouted](),
	reflect.TypeFor[tagged](), reflect.TypeFor[Tokens](), reflect.TypeFor[xml.Name](), reflect.TypeFor[xml.Attr](), reflect.TypeFor[time.Time](),
	reflect.TypeFor[fmt.Stringer](),
}

var fieldTags = strings.Split("a|a|b|b|c||urn:p a|urn:d b|a>b|a>c|b>c|a>b>c|urn:p a>b|>b|a,omitempty|k,attr|k,attr|l,attr|urn:p k,attr|xmlns p,attr|"+
	"xmlns,attr|,attr|,chardata|,cdata|,comment|,innerxml|,any|,any,attr|-|c,any", "|")

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func randomType(r *rand.Rand, leaves []reflect.Type, depth int) reflect.Type {
	switch choice := r.IntN(10); {
	case choice < 1:
		return reflect.PointerTo(randomType(r, leaves, depth))
	case choice < 3:
		return reflect.SliceOf(randomType(r, leaves, depth))
	case choice < 6 && depth < 3:
		return randomStruct(r, leaves, depth+1)
	}
	return pick(r, leaves...)
}

// RandomStruct returns a struct type with tags of every kind. Its fields may also have the given types.
func RandomStruct(r *rand.Rand, more ...reflect.Type) reflect.Type {
	return randomStruct(r, slices.Concat(leafTypes, more), 0)
}

func randomStruct(r *rand.Rand, leaves []reflect.Type, depth int) reflect.Type {
	var fields []reflect.StructField
	add := func(name string, t reflect.Type, tag string) {
		fields = append(fields, reflect.StructField{Name: name, Type: t, Tag: reflect.StructTag(`xml:"` + tag + `"`), Anonymous: name == "Embedded"})
	}
	if r.IntN(5) == 0 {
		add("XMLName", reflect.TypeFor[xml.Name](), pick(r, "", "", "a", "urn:p a"))
	}
	if r.IntN(5) == 0 {
		add("Embedded", pick(r, reflect.TypeFor[Embedded](), reflect.TypeFor[*Embedded]()), "")
	}
	for i := range r.IntN(5) {
		add(string(rune('B'+i)), randomType(r, leaves, depth), pick(r, fieldTags...))
	}
	return reflect.StructOf(fields)
}

var scalarTexts = []string{"", "1", "1", "0", " 1 ", "1.5", "300", "-1", "true", "x", "&lt;", "2026-01-02T03:04:05Z"}

// RandomElement returns an element whose names are those in the tags of RandomStruct. Its declarations
// come first, where sax.Unmarshal puts them among the attributes.
func RandomElement(r *rand.Rand) string { return randomElement(r, 0) }

func randomElement(r *rand.Rand, depth int) string {
	name := pick(r, "a", "a", "b", "c", "p:a", "p:b", "B")
	text := "<" + name + pick(r, "", "", "", "", ` xmlns="urn:d"`, ` xmlns=""`)
	if depth == 0 || r.IntN(9) == 0 {
		text += ` xmlns:p="` + pick(r, "urn:p", "urn:p", "urn:d") + `"`
	}
	for _, attr := range []string{"k", "p:k", "l", "B"} {
		if r.IntN(4) == 0 {
			text += fmt.Sprintf(" %s='%s'", attr, pick(r, scalarTexts...))
		}
	}
	if r.IntN(8) == 0 {
		return text + "/>"
	}
	text += ">"
	for range r.IntN(5 - depth) {
		if r.IntN(3) > 0 && depth < 3 {
			text += randomElement(r, depth+1)
		} else {
			text += pick(r, pick(r, scalarTexts...), pick(r, scalarTexts...), "<!--c-->", "<![CDATA[1]]>", "<?p d?>")
		}
	}
	return text + "</" + name + ">"
}

// RandomText returns a short text, which may need escaping or be more than XML can hold.
func RandomText(r *rand.Rand) string {
	return pick(r, "", "a", "a", "word", "-1", "é語 of some length", "<&>\"'", "\t\r\n", "]]>", "a--b", "end-", "?>", "<b/>", "\x00", "\xff\uFFFD")
}

// FillRandomly sets v and all that it leads to.
func FillRandomly(r *rand.Rand, v reflect.Value) {
	switch {
	case !v.CanSet() || r.IntN(5) == 0:
	case v.Kind() == reflect.String:
		v.SetString(RandomText(r))
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(pick[int64](r, -7, 100))
	case v.CanUint():
		v.SetUint(pick[uint64](r, 'a', '<', 200))
	case v.CanFloat():
		v.SetFloat(pick(r, 0.1, -2, 1e21, 1e-7))
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		FillRandomly(r, v.Elem())
	case v.Kind() == reflect.Interface && v.NumMethod() == 0:
		held := reflect.New(pick(r, leafTypes...))
		FillRandomly(r, held.Elem())
		v.Set(pick(r, held, held.Elem()))
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			FillRandomly(r, field)
		}
	case v.Kind() == reflect.Slice:
		n := r.IntN(3)
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		fallthrough
	case v.Kind() == reflect.Array:
		for i := range v.Len() {
			FillRandomly(r, v.Index(i))
		}
	}
}
