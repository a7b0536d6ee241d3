package bind

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/tags"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// A structPlan says which field takes each part of an element.
type structPlan struct {
	err error // in its tags; it is reported only when an element meets the struct

	misspelt error // a tag can never match; under RejectUnknown it is reported in the same way

	name      *nameTest // that XMLName's tag asks for
	nameField int       // its index, or -1

	attrs         []choice
	attrKeys      uint64 // has the bit of each one's key
	hasPlainAttrs bool   // each of attrs is a scalar with no method, whose tag has no namespace and no prefix
	children      *level

	text, comment, inner, otherChildren, otherAttrs *field

	// encoding/xml makes the embedded structs on the way to some fields, whether or not those get anything:
	// to each of reachedAlways, and, if the element has any attribute, to each field for one.
	reachedAlways []*field
	embedsAttrs   bool
}

type field struct {
	name  string
	index []int
	plan  *plan
}

// A level is the children that a struct wants of its element, or of an element on the way of an a>b>c.
type level struct{ choices []choice }

// A choice gives what has a certain name to a field, or else leads to a deeper level.
type choice struct {
	nameTest
	field  *field
	deeper *level
}

// A nameTest is a name in a tag.
type nameTest struct {
	key nameKey // of the local name
	xpath.Name
	tagSpace string // what stands before the space in the tag
	bare     bool
}

// A nameKey tells most names apart with one comparison.
type nameKey uint32

func keyOf(name string) nameKey {
	if name == "" {
		return 0
	}
	return nameKey(len(name))<<16 | nameKey(name[0])<<8 | nameKey(name[len(name)-1])
}

func (k nameKey) bit() uint64 { return 1 << (k * 0x9E3779B1 >> 26) }

func (t *nameTest) matches(name *handler.Name) bool {
	return t.Local == name.Local && (t.tagSpace == "" || t.tagSpace == name.Space) && (t.bare || t.Matches(name))
}

func (pl *planner) structPlan(t reflect.Type) *structPlan {
	list, err := tags.Of(t)
	if err != nil {
		return &structPlan{err: pl.badTag(err)}
	}
	s := &structPlan{nameField: list.NameIndex(), children: new(level)}
	if own := list.XMLName; own != nil && own.Local() != "" {
		s.name = new(pl.nameTest(own.Space, own.Local()))
	}
	for _, tagged := range list.Fields {
		if tagged.IsExported() { // an embedded field may not be, and then cannot be set
			s.misspelt = cmp.Or(s.misspelt, checkSpelling(t, &tagged))
			s.add(pl.dialect, &tagged, &field{name: tagged.Name, index: tagged.Index, plan: pl.plan(tagged.Type)})
		}
	}
	bareFirst(s.attrs)
	s.hasPlainAttrs = !slices.ContainsFunc(s.attrs, func(c choice) bool { return !c.bare || c.tagSpace != "" || !c.field.plan.isPlain })
	s.children.sort()
	return s
}

func (s *structPlan) add(d *dialect, t *tags.Field, f *field) {
	switch t.Role {
	case tags.Child:
		s.children.add(d, t.Space, t.Steps, f)
	case tags.Any:
		s.children.add(d, t.Space, t.Steps, f)
		s.giveToFirst(&s.otherChildren, f)
	case tags.Attr:
		s.attrs = append(s.attrs, choice{nameTest: d.nameTest(t.Space, t.Local()), field: f})
		s.attrKeys |= s.attrs[len(s.attrs)-1].key.bit()
		s.embedsAttrs = s.embedsAttrs || len(f.index) > 1
	case tags.Any | tags.Attr:
		if s.otherAttrs == nil {
			s.otherAttrs = f
		}
	case tags.Text, tags.CDATA:
		s.giveToFirst(&s.text, f)
	case tags.Comment:
		s.giveToFirst(&s.comment, f)
	case tags.InnerXML:
		s.giveToFirst(&s.inner, f)
	}
}

func (s *structPlan) giveToFirst(job **field, f *field) {
	if *job != nil {
		return
	}
	*job = f
	if len(f.index) > 1 {
		s.reachedAlways = append(s.reachedAlways, f)
	}
}

func (l *level) add(d *dialect, space string, steps []string, f *field) {
	for _, step := range steps[:len(steps)-1] {
		// Fields with the same way share its levels, whatever their namespaces.
		test, deeper := d.nameTest(space, step), new(level)
		if i := slices.IndexFunc(l.choices, func(c choice) bool { return c.Name == test.Name && c.deeper != nil }); i >= 0 {
			deeper = l.choices[i].deeper
		}
		if c := (choice{nameTest: test, deeper: deeper}); !slices.Contains(l.choices, c) {
			l.choices = append(l.choices, c)
		}
		l = deeper
	}
	l.choices = append(l.choices, choice{nameTest: d.nameTest(space, steps[len(steps)-1]), field: f})
}

func (l *level) sort() {
	bareFirst(l.choices)
	for _, c := range l.choices {
		if c.deeper != nil {
			c.deeper.sort()
		}
	}
}

// bareFirst lets a name that is written as in a path get only what no ordinary name takes.
func bareFirst(choices []choice) {
	rank := map[bool]int{true: 0, false: 1}
	slices.SortStableFunc(choices, func(a, b choice) int { return rank[a.bare] - rank[b.bare] })
}

// choose returns the first choice that matches name, or nil.
func (l *level) choose(name *handler.Name) *choice {
	key := keyOf(name.Local)
	for i := range l.choices {
		if c := &l.choices[i]; c.key == key && c.matches(name) {
			return c
		}
	}
	return nil
}

// in returns the field of the struct v. It makes the embedded structs that are nil on the way.
func (f *field) in(v reflect.Value) (reflect.Value, error) {
	v = v.Field(f.index[0])
	for _, i := range f.index[1:] {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() && !v.CanSet() {
				return v, fmt.Errorf("the embedded %v is nil, and cannot be made since it is not exported", v.Type())
			}
			v = target(v)
		}
		v = v.Field(i)
	}
	return v, nil
}

// target returns what the pointer v points to, which it makes if there is nothing.
func target(v reflect.Value) reflect.Value {
	if v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	return v.Elem()
}
