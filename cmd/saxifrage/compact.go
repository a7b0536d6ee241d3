package main

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
)

// A compactForm writes elements as Python's xmltodict maps them. An element's children are grouped
// by name, so each group's JSON grows apart, and the groups are joined at the element's end.
type compactForm struct {
	lists []string // the names that are always arrays

	out    *draft
	levels []*level // the first has the record as its only child; those from depth on are spare
	depth  int
	mixed  bool
	key    []byte // a name as it is written

	declarations int // of the record's root
	remarks      []remark
}

// A level is an open element.
type level struct {
	draft // its value: so far, its attributes

	groups  []namedGroup // of the first few names; those beyond len are spare
	others  crowd
	text    draft
	space   []byte // after the text; it counts only if more text follows
	hasText bool

	preservesSpace bool // by xml:space
}

// A group is the children of one name.
type group struct {
	values rope
	count  int
}

type namedGroup struct {
	group
	prefix, local string
}

func (g *group) reset() {
	g.values.reset()
	g.count = 0
}

func (g *group) add(value *rope) {
	if g.count > 0 {
		g.values.add(",")
	}
	g.count++
	g.values.take(value)
}

func (f *compactForm) write(record *records.Record, d *draft) ([]remark, error) {
	f.out, f.depth = d, 0
	f.mixed = false
	top := f.push()
	top.preservesSpace = record.InheritsPreservedSpace()
	if err := record.Send(f); err != nil {
		return nil, err
	}
	f.finish(top)
	d.take(&top.rope)
	f.remarks = f.remarks[:0]
	if f.mixed {
		f.remarks = append(f.remarks, remark{kind: lostOrder})
	}
	if f.declarations > freeDeclarations {
		f.remarks = append(f.remarks, remark{manyDeclarations, f.declarations})
	}
	return f.remarks, nil
}

// Each record is sent all the declarations in scope. Beyond so many, they count towards the output
// limit as if they were printed.
const freeDeclarations, declarationSize = 256, 16

func (f *compactForm) push() *level {
	if f.depth == len(f.levels) {
		f.levels = append(f.levels, &level{draft: draft{meter: f.out.meter}, text: draft{meter: f.out.meter}})
	}
	l := f.levels[f.depth]
	f.depth++
	l.reset()
	l.text.reset()
	l.groups = l.groups[:0]
	if len(l.others.keys) > 0 {
		l.others.reset()
	}
	l.space, l.hasText = l.space[:0], false
	return l
}

// beginMember starts the next key of l's object.
func (l *level) beginMember() {
	if l.size() == 0 {
		l.add(`{"`)
	} else {
		l.add(`,"`)
	}
}

func (f *compactForm) StartElement(e *handler.Element) error {
	if f.depth == 1 {
		f.declarations = len(e.Namespaces)
	}
	l := f.push()
	l.preservesSpace = f.levels[f.depth-2].preservesSpace
	for i := range e.Attrs {
		if a := &e.Attrs[i]; a.Name.Local == "space" && a.Name.Prefix == "xml" || a.Name.Local == "xml:space" {
			l.preservesSpace = string(a.Value) == "preserve" || l.preservesSpace && string(a.Value) != "default"
		}
		l.beginMember()
		l.add("@")
		if err := l.addMember(&e.Attrs[i]); err != nil {
			return err
		}
	}
	return nil
}

func (f *compactForm) Characters(text []byte) error {
	l := f.levels[f.depth-1]
	if l.preservesSpace {
		return l.addWords(text)
	}
	if !l.hasText {
		text = stripLeft(text)
	}
	words := stripRight(text)
	if len(words) > 0 {
		if err := l.addWords(words); err != nil {
			return err
		}
	}
	if len(words) < len(text) {
		l.space = append(l.space, text[len(words):]...)
	}
	return nil
}

func (l *level) addWords(words []byte) error {
	l.hasText = true
	if len(l.space) > 0 {
		if err := l.text.addJSON(l.space); err != nil {
			return err
		}
		l.space = l.space[:0]
	}
	return l.text.addJSON(words)
}

func (f *compactForm) EndElement(name handler.Name) error {
	f.depth--
	l := f.levels[f.depth]
	f.finish(l)
	var err error
	if parent := f.levels[f.depth-1]; !parent.addToGroup(name.Prefix, name.Local, &l.rope) {
		err = parent.others.add(f.keyOf(name.Prefix, name.Local), &l.rope)
	}
	l.trim()
	return err
}

func (f *compactForm) keyOf(prefix, local string) []byte {
	f.key = f.key[:0]
	if prefix != "" {
		f.key = append(append(f.key, prefix...), ':')
	}
	f.key = append(f.key, local...)
	return f.key
}

// trim lets go of what a large element has left, or each depth would keep its largest.
func (l *level) trim() {
	const mostKept, groupSize = 8 << 10, 100
	held := cap(l.tail) + cap(l.text.tail) + cap(l.space) + groupSize*cap(l.groups) + l.others.held()
	for i := range l.groups {
		held += cap(l.groups[i].values.tail)
	}
	if held > mostKept {
		*l = level{draft: draft{meter: l.meter}, text: draft{meter: l.meter}}
	}
}

// addToGroup moves value to the group of a name, unless that is new and there are many already.
func (l *level) addToGroup(prefix, local string, value *rope) (added bool) {
	const mostGroups = 32 // they are searched one by one
	for i := len(l.groups) - 1; i >= 0; i-- {
		if g := &l.groups[i]; g.local == local && g.prefix == prefix {
			g.add(value)
			return true
		}
	}
	if len(l.groups) == mostGroups {
		return false
	}
	l.groups = slices.Grow(l.groups, 1)[:len(l.groups)+1]
	g := &l.groups[len(l.groups)-1]
	g.prefix, g.local = prefix, local
	g.reset()
	g.add(value)
	return true
}

// finish makes l's rope its whole value.
func (f *compactForm) finish(l *level) {
	for i := range l.groups {
		g := &l.groups[i]
		f.addGroup(l, f.keyOf(g.prefix, g.local), &g.group)
	}
	if len(l.others.keys) > 0 {
		f.addOthers(l)
	}
	f.mixed = f.mixed || l.hasText && len(l.groups) > 0
	switch isObject := l.size() > 0; {
	case isObject && l.hasText:
		l.add(`,"#text":"`)
		l.take(&l.text.rope)
		l.add(`"}`)
	case isObject:
		l.add("}")
	case l.hasText:
		l.add(`"`)
		l.take(&l.text.rope)
		l.add(`"`)
	default:
		l.add("null")
	}
}

func (f *compactForm) addOthers(l *level) {
	for key, g := range l.others.groups() {
		f.addGroup(l, key, g)
	}
}

func (f *compactForm) addGroup(l *level, key []byte, g *group) {
	l.beginMember()
	l.tail = appendJSONInside(l.tail, key)
	if g.count == 1 && (len(f.lists) == 0 || !slices.Contains(f.lists, string(key))) {
		l.add(`":`)
		l.take(&g.values)
		return
	}
	l.add(`":[`)
	l.take(&g.values)
	l.add("]")
}
