// Package token describes what the lexer hands to the parsers above it.
package token

import "github.com/saxifrage-xml/saxifrage/internal/text/symbols"

// A Kind says what a token is, and so which fields of Token are set.
type Kind uint8

// The kinds. The lexer keeps those from Private on for itself.
const (
	Text      Kind = iota // Data, which a tag follows
	StartTag              // Name, Attrs
	EndTag                // Name; it follows a self-closing tag too
	TextPart              // Data, which more text may follow
	Reference             // Data is the name of a general entity
	CDATAStart
	CDATAEnd
	Comment     // Data
	Instruction // Target, Data

	DocumentStart // XMLDecl
	DocumentEnd   // another document follows
	End           // of the entity
	NeedInput
	Failed

	Doctype            // "<!DOCTYPE"
	Declaration        // "<!"; Data is the keyword
	ParameterReference // Data is the name
	SectionStart       // "<!["
	SectionEnd         // "]]>"
	SubsetEnd          // "]>"

	// Inside a declaration.
	Space
	Word        // Data is name characters, perhaps after a '#'
	Quoted      // Data is what stands between the quotation marks
	Punctuation // Data is one character

	Private
)

// A Token holds the parts of the latest token. They last until the lexer is called again.
type Token struct {
	Data    []byte
	Name    *symbols.Symbol
	Attrs   []Attr
	Escaped bool // some of a text came from a reference
	Target  []byte
	XMLDecl XMLDecl
}

// AddAttr adds an attribute whose name stands at index at.
func (t *Token) AddAttr(name *symbols.Symbol, at int) *Attr {
	// In place: a struct built on the stack is copied with wider loads than it was written with, which stall.
	t.Attrs = append(t.Attrs, Attr{})
	a := &t.Attrs[len(t.Attrs)-1]
	a.Name, a.At = name, at
	return a
}

// An Attr is an attribute as written. Its numbers are indexes into the lexer's window.
type Attr struct {
	Name         *symbols.Symbol
	At, From, To int  // the name's start, and the value's bounds
	Plain        bool // the value needs no normalising
}

// An XMLDecl holds the values of an XML or text declaration. Those not given are empty.
type XMLDecl struct{ Version, Encoding, Standalone string }

// A Literal is the part of an attribute or entity value that is yet to be unescaped.
type Literal struct {
	Text []byte
	At   int // the window index to blame for an error

	InWindow    bool // Text stands at At, so At moves with it
	Replacement bool // a CR came from a reference, and is no line end
	EntityValue bool // else an attribute value
}

// An EntityDefinition is what an entity declaration says.
type EntityDefinition struct {
	Name                         string
	Parameter, External          bool
	Value                        []byte // the replacement text, unless External
	PublicID, SystemID, Notation string
}

// StartsTag reports whether '<' and c can only start a start or end tag.
func StartsTag(c byte) bool { return c != '!' && c != '?' }

// CDATAOpener starts a CDATA section.
const CDATAOpener = "<![CDATA["

// A Cursor is where a lexer stands in its window.
type Cursor struct {
	Start, Pos  int  // the latest token's bounds
	SelfClosing bool // that is a self-closing tag, whose end is yet to come
	Open        []OpenElement
}

// LatestAt returns the name of the element that is, or last was, at index i of Open; or nil. The
// stack's slots keep their names when their elements end.
func (c *Cursor) LatestAt(i int) *symbols.Symbol {
	if slots := c.Open[:cap(c.Open)]; uint(i) < uint(len(slots)) {
		return slots[i].Name
	}
	return nil
}

// An OpenElement is an element that has started in the lexer's entity, and not ended.
type OpenElement struct {
	Name *symbols.Symbol
	At   int // its start tag's index in the window, or Saved
}

// Saved says that a start tag may have left the window, and that the lexer has saved what it needs of it.
const Saved = -1

// An EntityReference is a reference to an entity. It converts to handler.Entity.
type EntityReference struct {
	Name               string
	Parameter          bool
	PublicID, SystemID string
	Attribute          string
}

// ExternalSubset is the name under which the external subset is reported as an entity.
const ExternalSubset = "[dtd]"

// Declarations is a finished DTD's entities, as package entities keeps them.
type Declarations interface{ EntityCount() int }
