package entities

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

type entity struct {
	token.EntityDefinition
	origin
	label  string // its name for errors, after a % if it is a parameter entity
	number int    // unique among the entities of one parse
	plain  bool   // short text with no markup, which needs no lexer
}

// An origin is where a declaration stands.
type origin struct {
	base     string
	beside   neighbourhood
	external bool // in the external subset or a parameter entity (section 2.9)
}

const longestPlain = 4 << 10

func (e *entity) reference() token.EntityReference {
	return token.EntityReference{Name: e.Name, Parameter: e.Parameter, PublicID: e.PublicID, SystemID: e.SystemID}
}

func (e *entity) String() string {
	switch {
	case e.Name == token.ExternalSubset:
		return "the DTD"
	case e.Parameter:
		return "entity %" + quote.Name(e.Name) + ";"
	}
	return "entity &" + quote.Name(e.Name) + ";"
}

// A Table holds the entities of a DTD that was read by itself, and the files that it was read
// from. It never changes, so parses may share it.
type Table struct {
	general, parameter map[string]*entity
	files              map[fileKey]*storedFile
}

type fileKey struct{ publicID, systemID, base string }

type storedFile struct {
	systemID string
	beside   neighbourhood
	content  bytes.Buffer
}

func (t *Table) size() int { return len(t.general) + len(t.parameter) }

// BeginDeclaration notes where the declaration that starts here stands.
func (s *Stack) BeginDeclaration() { s.declaring = s.top().origin }

// Declare adds an entity, and reports whether it is the first of its name, which alone binds.
func (s *Stack) Declare(def token.EntityDefinition) bool {
	names := &s.own.general
	if def.Parameter {
		names = &s.own.parameter
	}
	if (*names)[def.Name] != nil {
		return false
	}
	if *names == nil {
		*names = map[string]*entity{}
	}
	label := def.Name
	if def.Parameter {
		label = "%" + def.Name
	}
	(*names)[def.Name] = &entity{
		EntityDefinition: def, origin: s.declaring, label: label, number: s.own.size(),
		plain: !def.External && len(def.Value) <= longestPlain && !bytes.ContainsAny(def.Value, "<&") && !bytes.Contains(def.Value, []byte("]]>")),
	}
	return true
}

func (s *Stack) general(name []byte) *entity {
	if e := s.own.general[string(name)]; e != nil || s.shared == nil {
		return e
	}
	return s.shared.general[string(name)]
}

// PlainText returns the text of the entity called name, and what a reference to it costs, if such
// a reference in the input needs no check but the budget's. It changes nothing.
func (s *Stack) PlainText(name []byte) (text []byte, cost int, ok bool) {
	e := s.general(name)
	if e == nil || !e.plain || s.env.Standalone && e.external || s.Depth() >= s.env.Limits.Nesting {
		return nil, 0, false
	}
	return e.Value, referenceCost + len(e.Value), true
}

// IsUnparsed reports whether name is that of an unparsed entity.
func (s *Stack) IsUnparsed(name []byte) bool {
	e := s.general(name)
	return e != nil && e.Notation != ""
}

// Table returns what has been declared and read.
func (s *Stack) Table() *Table {
	table := s.own
	return &table
}

// Share takes t's entities as those of the external subset, unless the internal subset has
// declared something that could have changed them.
func (s *Stack) Share(t *Table) bool {
	if len(s.own.parameter) > 0 || s.ignoring {
		return false
	}
	for name := range s.own.general {
		if t.general[name] != nil {
			return false
		}
	}
	for _, e := range s.own.general {
		e.number += t.size()
	}
	s.shared, s.incomplete = t, true
	return true
}
