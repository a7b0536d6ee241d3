package encode

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
)

// A Compact writes elements as Python's xmltodict maps them. An element's children are grouped
// by name, so each group's JSON grows apart, and the groups are joined at the element's end.
type Compact struct {
	Lists []string // the names that are always arrays

	// Of the latest record.
	LostOrder    bool // it has text among elements
	Declarations int  // of namespaces, on its root

	out    *Buffer
	levels []*level // the first has the record as its only child; those from depth on are spare
	depth  int
	key    []byte // a name as it is written
}

// A level is an open element.
type level struct {
	Buffer // its value: so far, its attributes

	groups  []namedGroup // of the first few names; those beyond len are spare
	others  manyGroups
	text    Buffer
	space   []byte // after the text; it counts only if more text follows
	hasText bool

	preservesSpace bool // by xml:space
}

// A group is the children of one name.
type group struct {
	values chunkList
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

func (g *group) add(value *chunkList) {
	if g.count > 0 {
		g.values.add(",")
	}
	g.count++
	g.values.take(value)
}

// Encode adds the record to b.
func (f *Compact) Encode(record *records.Record, b *Buffer) error {
	f.out, f.depth = b, 0
	f.LostOrder = false
	top := f.push()
	top.preservesSpace = record.InheritsPreservedSpace()
	if err := record.Send(f); err != nil {
		return err
	}
	f.finish(top)
	b.take(&top.chunkList)
	return nil
}

func (f *Compact) push() *level {
	if f.depth == len(f.levels) {
		f.levels = append(f.levels, &level{Buffer: Buffer{Check: f.out.Check}, text: Buffer{Check: f.out.Check}})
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

func (f *Compact) StartElement(e *handler.Element) error {
	if f.depth == 1 {
		f.Declarations = len(e.Namespaces)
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

func (f *Compact) Characters(text []byte) error {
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

func (f *Compact) EndElement(name handler.Name) error {
	f.depth--
	l := f.levels[f.depth]
	f.finish(l)
	var err error
	if parent := f.levels[f.depth-1]; !parent.addToGroup(name.Prefix, name.Local, &l.chunkList) {
		err = parent.others.add(f.keyOf(name.Prefix, name.Local), &l.chunkList)
	}
	l.trim()
	return err
}

func (f *Compact) keyOf(prefix, local string) []byte {
	f.key = f.key[:0]
	if prefix != "" {
		f.key = append(append(f.key, prefix...), ':')
	}
	f.key = append(f.key, local...)
	return f.key
}

// trim lets go of what a large element has left, or each depth would keep its largest.
func (l *level) trim() {
	const maxKept, groupSize = 8 << 10, 100
	held := cap(l.tail) + cap(l.text.tail) + cap(l.space) + groupSize*cap(l.groups) + l.others.held()
	for i := range l.groups {
		held += cap(l.groups[i].values.tail)
	}
	if held > maxKept {
		*l = level{Buffer: Buffer{Check: l.Check}, text: Buffer{Check: l.Check}}
	}
}

// addToGroup moves value to the group of a name, unless that is new and there are many already.
func (l *level) addToGroup(prefix, local string, value *chunkList) (added bool) {
	const maxGroups = 32 // they are searched one by one
	for i := len(l.groups) - 1; i >= 0; i-- {
		if g := &l.groups[i]; g.local == local && g.prefix == prefix {
			g.add(value)
			return true
		}
	}
	if len(l.groups) == maxGroups {
		return false
	}
	l.groups = slices.Grow(l.groups, 1)[:len(l.groups)+1]
	g := &l.groups[len(l.groups)-1]
	g.prefix, g.local = prefix, local
	g.reset()
	g.add(value)
	return true
}

// finish makes l's chunkList its whole value.
func (f *Compact) finish(l *level) {
	for i := range l.groups {
		g := &l.groups[i]
		f.addGroup(l, f.keyOf(g.prefix, g.local), &g.group)
	}
	if len(l.others.keys) > 0 {
		f.addOthers(l)
	}
	f.LostOrder = f.LostOrder || l.hasText && len(l.groups) > 0
	switch isObject := l.size() > 0; {
	case isObject && l.hasText:
		l.add(`,"#text":"`)
		l.take(&l.text.chunkList)
		l.add(`"}`)
	case isObject:
		l.add("}")
	case l.hasText:
		l.add(`"`)
		l.take(&l.text.chunkList)
		l.add(`"`)
	default:
		l.add("null")
	}
}

func (f *Compact) addOthers(l *level) {
	for key, g := range l.others.groups() {
		f.addGroup(l, key, g)
	}
}

func (f *Compact) addGroup(l *level, key []byte, g *group) {
	l.beginMember()
	l.tail = appendJSON(l.tail, key)
	if g.count == 1 && (len(f.Lists) == 0 || !slices.Contains(f.Lists, string(key))) {
		l.add(`":`)
		l.take(&g.values)
		return
	}
	l.add(`":[`)
	l.take(&g.values)
	l.add("]")
}
