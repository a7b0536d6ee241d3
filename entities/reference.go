package entities

import (
	"cmp"
	"html"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// ExpandGeneral acts on the reference in content that is the lexer's latest token. It enters the
// entity, or reports it as skipped, or returns the text that it stands for. That last is how HTML's
// characters come back (asCharacter), and entities of plain text unless their bounds are wanted.
func (s *Stack) ExpandGeneral(boundsWanted bool) (text []byte, asCharacter bool, err *lexer.Error) {
	l := s.Lexer()
	at := l.Start
	e, text, err := s.lookUp(l.Data, at, "")
	if e == nil {
		return text, true, err
	}
	if err := s.admit(e, at); err != nil {
		return nil, false, err
	}
	switch {
	case e.plain && !boundsWanted:
		return e.Value, false, nil
	case !e.External:
		return nil, false, s.push(e, nil, true)
	}
	resource, err := s.open(e, at)
	if resource != nil {
		return nil, false, s.push(e, resource, true)
	}
	if err != nil {
		return nil, false, err
	}
	s.skipExternal(e, at)
	return s.inPlaceOfUnread(e.reference().Name), true, nil
}

// inPlaceOfUnread returns the text that stands for a general entity that was not read.
func (s *Stack) inPlaceOfUnread(name string) []byte {
	if !s.env.KeepUnread {
		return nil
	}
	return []byte("&" + name + ";")
}

func (s *Stack) skipExternal(e *entity, at int) {
	why := s.Lexer().Errorf(at, lexer.SkippedEntity, "%v is external, %s, and was not read", e, quoteID(e.SystemID))
	why.Option = resolverHint(e.SystemID)
	s.sink.Skipped(e.reference(), why)
}

// lookUp returns the parsed general entity called name. If there is none, it has dealt with that,
// and text is what stands in its place.
func (s *Stack) lookUp(name []byte, at int, attribute string) (e *entity, text []byte, err *lexer.Error) {
	l := s.Lexer()
	e = s.general(name)
	switch {
	case e == nil:
		text, err = s.notDeclared(undeclared{token.EntityReference{Name: string(name), Attribute: attribute}, nil}, at)
		return nil, text, err
	case e.Notation != "":
		return nil, nil, l.Errorf(at, lexer.ParsedEntity, "%v is unparsed; it may only be named in an attribute of type ENTITY", e)
	case s.env.Standalone && e.external && !s.top().external:
		return nil, nil, l.Errorf(at, lexer.EntityDeclared, `%v is declared outside the internal subset proper, which standalone="yes" rules out`, e)
	}
	return e, nil, nil
}

// An undeclared is a reference to a general entity with no declaration, and the error that says so.
type undeclared struct {
	ref token.EntityReference
	err *lexer.Error
}

// doubtCost is about what an undeclared holds in memory.
const doubtCost = 512

func (s *Stack) notDeclared(u undeclared, at int) (text []byte, err *lexer.Error) {
	u.err = s.Lexer().Errorf(at, lexer.EntityDeclared, "entity &%s; is not declared", quote.Name(u.ref.Name))
	if character, isHTML := htmlCharacter(u.ref.Name); isHTML {
		if s.env.Repairing(config.HTMLEntities) {
			u.err.Message += "; read as HTML's character of that name"
			s.sink.Warn(u.err)
			return []byte(character), nil
		}
		u.err.Option = config.HTMLEntities.Option()
	}
	isFatal := s.env.Standalone && !s.top().external || !s.incomplete && !s.inSubset
	// Inside the internal subset, a DTD that has yet to be passed over may declare it.
	if declaredNowhere := s.unread == "" && !s.env.Validate && (!s.inSubset || !s.incomplete); isFatal || declaredNowhere {
		if s.env.Repairing(config.UnknownEntities) {
			u.err.Message += "; read as text"
			u.err.Option = ""
			s.sink.Warn(u.err)
			return []byte("&" + u.ref.Name + ";"), nil
		}
		u.err.Option = cmp.Or(u.err.Option, config.UnknownEntities.Option())
	}
	switch {
	case isFatal:
		return nil, u.err
	case !s.incomplete:
		s.doubtful = append(s.doubtful, u)
		return s.inPlaceOfUnread(u.ref.Name), s.Retain(doubtCost)
	}
	s.tolerate(u)
	return s.inPlaceOfUnread(u.ref.Name), nil
}

// tolerate reports an undeclared entity in a document that need not declare all to be well-formed.
func (s *Stack) tolerate(u undeclared) {
	if s.env.Validate {
		u.err.Class, u.err.Code = lexer.Validity, lexer.ValidEntityDeclared
		s.sink.Invalid(u.err)
		return
	}
	u.err.Class, u.err.Code = lexer.Resource, lexer.SkippedEntity
	if s.unread != "" {
		u.err.Message += " in what was read; " + s.unread + " was not read"
		u.err.Option = s.hintForUnread(u.err.Option)
	}
	s.sink.Skipped(u.ref, u.err)
}

// hintForUnread adds to repair, which may be empty, the way to read the DTD. That gives the entity's
// true text, so it comes first; but a remote DTD is rarely at hand.
func (s *Stack) hintForUnread(repair string) string {
	switch {
	case s.resolver != nil || s.unreadHint == "", s.unreadHint == catalogOption && repair != "":
		return repair
	case repair != "":
		return s.unreadHint + " or " + repair
	}
	return s.unreadHint
}

// UnreadDTD describes the part of the DTD that a resolver could have read, if there is one.
func (s *Stack) UnreadDTD() string {
	if s.resolver != nil || s.unreadHint == "" {
		return ""
	}
	return s.unread
}

func htmlCharacter(name string) (string, bool) {
	const longestName = 32
	if len(name) > longestName {
		return "", false
	}
	// If only the start of the name is known, as in &notit;, the rest comes back with the semicolon.
	text := html.UnescapeString("&" + name + ";")
	return text, text == ";" || !strings.HasSuffix(text, ";")
}

// ExpandParameter acts on the parameter-entity reference that is the lexer's latest token.
func (s *Stack) ExpandParameter(betweenDeclarations bool) *lexer.Error {
	l := s.Lexer()
	e, resource, err := s.parameter(l.Data, l.Start)
	if e == nil {
		return err
	}
	return s.push(e, resource, betweenDeclarations)
}

// parameter admits the parameter entity called name, and opens it if it is external. It returns
// no entity for one that is skipped.
func (s *Stack) parameter(name []byte, at int) (e *entity, resource *Resource, err *lexer.Error) {
	s.incomplete = true
	e = s.own.parameter[string(name)]
	if e == nil {
		why := s.Lexer().Errorf(at, lexer.EntityDeclared, "entity %%%s; is not declared before this reference", quote.Name(name))
		s.tolerate(undeclared{token.EntityReference{Name: string(name), Parameter: true}, why})
		if s.resolver == nil { // with one, all has been read, and there is no such entity to override anything
			s.skipParameter("%"+quote.Name(name)+";", "")
		}
		return nil, nil, nil
	}
	if err := s.admit(e, at); err != nil {
		return nil, nil, err
	}
	s.declaring.beside.trusted = s.declaring.beside.trusted && e.beside.trusted
	if !e.External {
		return e, nil, nil
	}
	resource, err = s.open(e, at)
	if resource != nil {
		return e, resource, nil
	}
	if err == nil {
		s.skipExternal(e, at)
		s.skipParameter(quoteID(e.SystemID), resolverHint(e.SystemID))
	}
	return nil, nil, err
}

// skipParameter applies section 5.1: what was not read may have overridden the declarations after it.
func (s *Stack) skipParameter(what, hint string) {
	s.noteUnread("the DTD's part "+what, hint)
	s.ignoring = !s.env.Standalone && !s.env.Validate
}

func (s *Stack) noteUnread(what, hint string) {
	if s.unread == "" {
		s.unread = what
	}
	s.unreadHint = cmp.Or(s.unreadHint, hint)
}

// Ignoring reports whether entity and attribute-list declarations are only to be checked.
func (s *Stack) Ignoring() bool { return s.ignoring }

// BeginSubset says that the DOCTYPE has been read as far as its internal subset.
func (s *Stack) BeginSubset(hasExternal bool) { s.inSubset, s.incomplete = true, hasExternal }

// EndSubset settles the references whose verdict depended on the rest of the internal subset.
func (s *Stack) EndSubset() *lexer.Error {
	if len(s.doubtful) > 0 && !s.incomplete {
		return s.doubtful[0].err
	}
	for _, u := range s.doubtful {
		s.tolerate(u)
	}
	s.inSubset, s.doubtful = false, nil
	return nil
}

// DiscardSubset leaves all entities, and forgets what the internal subset declared.
func (s *Stack) DiscardSubset() {
	s.Unwind()
	s.declarations = declarations{incomplete: true, unread: "the broken internal subset"}
}
