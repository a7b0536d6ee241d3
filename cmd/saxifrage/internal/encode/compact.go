package encode

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
)

// A Compact writes elements as Python's xmltodict maps them. An element's children are grouped by
// name, so each group's JSON grows apart, and the groups are joined at the element's end.
type Compact struct {
	Lists []string // the names that are always arrays

	// Of the latest record.
	LostOrder    bool // it has text among elements
	Declarations int  // of namespaces, on its root

	pieceStore
	open    []openElement // the first has the record as its only child
	groups  []group       // of all the open elements, the outermost's first
	scratch []byte
}

type openElement struct {
	members, text pieceList // each member has a comma before it
	wordsEnd      piece     // where text ends without its last white space; next is the number of that piece

	firstByte, firstPiece, firstGroup int
	groupByName                       map[writtenName]int // once it has many groups
	preservesSpace                    bool
}

type writtenName struct{ prefix, local string }

// A group is the children of one name. Each value has a comma before it.
type group struct {
	writtenName
	values pieceList
	count  int
}

// Encode adds the record to b.
func (c *Compact) Encode(record *records.Record, b *Buffer) error {
	c.reset()
	c.LostOrder = false
	c.groups = c.groups[:0]
	c.open = append(c.open[:0], openElement{preservesSpace: record.InheritsPreservedSpace()})
	if err := record.Send(c); err != nil {
		return err
	}
	value := c.valueOf(&c.open[0])
	c.pieces[value.first].from += len(",")
	b.Bytes = c.appendList(slices.Grow(b.Bytes, len(c.text)), value)
	return nil
}

// StartElement implements handler.Content.
func (c *Compact) StartElement(e *handler.Element) error {
	if len(c.open) == 1 {
		c.Declarations = len(e.Namespaces)
	}
	c.open = append(c.open, openElement{firstByte: len(c.text), firstPiece: len(c.pieces), firstGroup: len(c.groups)})
	element := &c.open[len(c.open)-1]
	element.preservesSpace = c.open[len(c.open)-2].preservesSpace
	for i := range e.Attrs {
		a := &e.Attrs[i]
		if a.Name.Local == "space" && a.Name.Prefix == "xml" || a.Name.Local == "xml:space" {
			element.preservesSpace = string(a.Value) == "preserve" || element.preservesSpace && string(a.Value) != "default"
		}
		c.text = appendMember(append(c.text, `,"@`...), a)
	}
	if len(e.Attrs) > 0 {
		c.extend(&element.members, element.firstByte)
	}
	return nil
}

// isPythonSpace reports whether Python's str.strip takes r away.
func isPythonSpace(r rune) bool { return unicode.IsSpace(r) || 0x1C <= r && r <= 0x1F }

// Characters implements handler.Content.
func (c *Compact) Characters(text []byte) error {
	element := &c.open[len(c.open)-1]
	words := text
	if !element.preservesSpace {
		if element.text.first == 0 {
			text = bytes.TrimLeftFunc(text, isPythonSpace)
		}
		words = bytes.TrimRightFunc(text, isPythonSpace)
	}
	if len(words) > 0 {
		c.addText(element, words)
		element.wordsEnd = piece{to: len(c.text), next: element.text.last}
	}
	if len(words) < len(text) {
		c.addText(element, text[len(words):])
	}
	return nil
}

func (c *Compact) addText(element *openElement, text []byte) {
	from := len(c.text)
	c.text = appendJSON(c.text, text)
	c.extend(&element.text, from)
}

// EndElement implements handler.Content.
func (c *Compact) EndElement(name handler.Name) error {
	// Pieces take more memory than their text, so a short value is copied into one.
	const maxCopied = 1 << 10
	element := &c.open[len(c.open)-1]
	c.open = c.open[:len(c.open)-1]
	value := c.valueOf(element)
	g := c.groupOf(&c.open[len(c.open)-1], writtenName{name.Prefix, name.Local})
	g.count++
	if len(c.text)-element.firstByte > maxCopied {
		c.join(&g.values, value)
		return nil
	}
	c.scratch = c.appendList(c.scratch[:0], value)
	c.text = append(c.text[:element.firstByte], c.scratch...)
	c.pieces = c.pieces[:element.firstPiece]
	c.extend(&g.values, element.firstByte)
	return nil
}

func (c *Compact) groupOf(parent *openElement, name writtenName) *group {
	const maxSearched = 32 // the names of the others are in the map
	for i := parent.firstGroup; i < min(len(c.groups), parent.firstGroup+maxSearched); i++ {
		if c.groups[i].writtenName == name {
			return &c.groups[i]
		}
	}
	if i, found := parent.groupByName[name]; found {
		return &c.groups[i]
	}
	if len(c.groups)-parent.firstGroup == maxSearched {
		parent.groupByName = map[writtenName]int{}
	}
	if parent.groupByName != nil {
		parent.groupByName[name] = len(c.groups)
	}
	c.groups = append(withRoom(c.groups), group{writtenName: name})
	return &c.groups[len(c.groups)-1]
}

// valueOf ends an element, and returns its JSON after a comma.
func (c *Compact) valueOf(element *openElement) (value pieceList) {
	hasText := element.text.first != 0
	if hasText {
		element.text.last = element.wordsEnd.next
		last := &c.pieces[element.text.last]
		last.to, last.next = element.wordsEnd.to, 0
		c.LostOrder = c.LostOrder || len(c.groups) > element.firstGroup
	}
	for i := element.firstGroup; i < len(c.groups); i++ {
		c.addGroup(&element.members, &c.groups[i])
	}
	c.groups = c.groups[:element.firstGroup]

	switch isObject := element.members.first != 0; {
	case isObject && hasText:
		c.addInside(&element.members, `,"#text":"`, element.text, `"`)
		fallthrough
	case isObject:
		c.pieces[element.members.first].from += len(",")
		c.addInside(&value, ",{", element.members, "}")
	case hasText:
		c.addInside(&value, `,"`, element.text, `"`)
	default:
		c.add(&value, ",null")
	}
	return value
}

func (c *Compact) addInside(to *pieceList, before string, inside pieceList, after string) {
	c.add(to, before)
	c.join(to, inside)
	c.add(to, after)
}

func (c *Compact) addGroup(members *pieceList, g *group) {
	name := handler.Name{Prefix: g.prefix, Local: g.local}
	from := len(c.text)
	c.text = appendJSONQualified(append(c.text, `,"`...), &name)
	c.extend(members, from)
	c.pieces[g.values.first].from += len(",")
	if g.count == 1 && (len(c.Lists) == 0 || !slices.Contains(c.Lists, name.String())) {
		c.add(members, `":`)
		c.join(members, g.values)
	} else {
		c.addInside(members, `":[`, g.values, "]")
	}
}
