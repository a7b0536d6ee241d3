package dtdevents

import (
	"fmt"
	"iter"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Declaration is a [*Doctype], [*Element], [*Attribute], [*Entity] or [*Notation].
type Declaration interface {
	// String returns the declaration as markup.
	String() string
	// Where returns its Origin.
	Where() Origin
}

// An Origin says where a declaration stands.
type Origin struct {
	Position lexer.Position
	External bool // in the external subset or in a parameter entity
}

// Where returns o. It gives every [Declaration] that method.
func (o Origin) Where() Origin { return o }

// An ExternalID names something outside the document. Either part may be there and yet be empty.
type ExternalID struct {
	PublicID             string // with its white space normalised
	SystemID             string // as written
	HasPublic, HasSystem bool
}

// markup returns the identifier with a space before it, or nothing if it has neither part.
func (id ExternalID) markup() string {
	var s string
	if id.HasPublic || id.PublicID != "" {
		s = ` PUBLIC "` + id.PublicID + `"`
	}
	if !id.HasSystem && id.SystemID == "" {
		return s
	}
	if s == "" {
		s = " SYSTEM"
	}
	if strings.Contains(id.SystemID, `"`) {
		return s + " '" + id.SystemID + "'"
	}
	return s + ` "` + id.SystemID + `"`
}

// A Doctype is the head of a document type declaration.
type Doctype struct {
	Origin
	Name string // of the root element
	ExternalID

	ignored *[]ignoredDeclaration // a pointer, so that Doctypes can be compared
}

type ignoredDeclaration struct {
	references int
	markup     string
}

// Ignored returns, as written, the declarations of the internal subset that make no event because
// they follow a parameter entity that was not read. Each comes with the number of the subset's
// parameter-entity references that precede it. The list starts at item from, and grows until EndDTD.
func (d *Doctype) Ignored(from int) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i := max(from, 0); d.ignored != nil && i < len(*d.ignored); i++ {
			if next := (*d.ignored)[i]; !yield(next.references, next.markup) {
				return
			}
		}
	}
}

// String returns the declaration without its internal subset.
func (d *Doctype) String() string { return "<!DOCTYPE " + d.Name + d.markup() + ">" }

// An Element is an element type declaration.
type Element struct {
	Origin
	Name  string
	Model *Model
}

func (d *Element) String() string { return "<!ELEMENT " + d.Name + " " + d.Model.String() + ">" }

// An AttrType is an attribute's declared type.
type AttrType uint8

// The types. Those from ID on have their values' spaces collapsed.
const (
	Undeclared AttrType = iota
	CDATA
	ID
	IDREF
	IDREFS
	ENTITY
	ENTITIES
	NMTOKEN
	NMTOKENS
	NOTATION
	Enumerated
)

var typeNames = []string{"undeclared", "CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS", "NOTATION", "enumerated"}

func (t AttrType) String() string { return nameOf(typeNames, int(t)) }

func nameOf(names []string, i int) string {
	if i >= len(names) {
		return fmt.Sprintf("unknown(%d)", i)
	}
	return names[i]
}

// A Presence says what happens when an element leaves an attribute out.
type Presence uint8

// The kinds of default declaration.
const (
	Implied   Presence = iota // nothing
	Required                  // the element is invalid
	Defaulted                 // it gets the default
	Fixed                     // it gets the default, and may give no other value
)

func (p Presence) String() string {
	return nameOf([]string{"implied", "required", "defaulted", "fixed"}, int(p))
}

// An Attribute is one definition of an attribute-list declaration.
type Attribute struct {
	Origin
	Element, Name string
	Type          AttrType
	Enumeration   []string // the allowed values, for NOTATION and Enumerated
	Presence      Presence
	Default       string // normalised, for Defaulted and Fixed
}

func (d *Attribute) String() string {
	kind := d.Type.String()
	switch values := "(" + strings.Join(d.Enumeration, "|") + ")"; d.Type {
	case NOTATION:
		kind += " " + values
	case Enumerated:
		kind = values
	}
	presence := quoted(d.Default, "<&\t\n")
	switch d.Presence {
	case Implied:
		presence = "#IMPLIED"
	case Required:
		presence = "#REQUIRED"
	case Fixed:
		presence = "#FIXED " + presence
	}
	return "<!ATTLIST " + d.Element + " " + d.Name + " " + kind + " " + presence + ">"
}

// An Entity is an entity declaration. The entity is external if HasSystem is set, and unparsed
// if it has a Notation too.
type Entity struct {
	Origin
	Name      string
	Parameter bool
	Value     string // the replacement text of an internal entity
	ExternalID
	Notation string
}

func (d *Entity) String() string {
	name, definition := d.Name, d.markup()
	if d.Parameter {
		name = "% " + name
	}
	if definition == "" {
		definition = " " + quoted(d.Value, "%&")
	} else if d.Notation != "" {
		definition += " NDATA " + d.Notation
	}
	return "<!ENTITY " + name + definition + ">"
}

// A Notation is a notation declaration.
type Notation struct {
	Origin
	Name string
	ExternalID
}

func (d *Notation) String() string { return "<!NOTATION " + d.Name + d.markup() + ">" }

// quoted returns a literal that reads back as value in either version of XML.
func quoted(value, special string) string {
	b := []byte{'"'}
	for _, r := range value {
		if r == '"' || chars.NeedsReference(r) || strings.ContainsRune(special, r) {
			b = fmt.Appendf(b, "&#%d;", r)
		} else {
			b = append(b, string(r)...)
		}
	}
	return string(append(b, '"'))
}
