package entities

import (
	"io"
	"slices"
	"unsafe"

	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Stack is the entities that a parse is inside of, each with its lexer, and all that decides
// what a reference means: the declarations, the resolver and the budget.
type Stack struct {
	env      *config.Env
	sink     sink
	resolver Resolver

	frames  []frame        // the document first
	lexers  []*lexer.Lexer // one for each level ever reached
	serial  int
	nested  []nestedLiteral
	expands []bool // by entity number

	path, lastPath []string // of open elements, for errors

	declarations
	budget
}

// declarations is what one document's DTD has said so far.
type declarations struct {
	own       Table
	shared    *Table
	stored    *Table // files to take from memory
	declaring origin
	dtdSize   int64

	declaringDefault bool         // an attribute's default is being unescaped
	inSubset         bool         // the internal subset is being read
	incomplete       bool         // there is an external subset or a parameter-entity reference
	ignoring         bool         // a parameter entity was not read, so later declarations do not count
	unread           string       // the first part of the DTD that was not read
	unreadHint       string       // the option that would read it, if there is one
	doubtful         []undeclared // fatal, unless the internal subset goes on to refer to a parameter entity
}

func (d declarations) EntityCount() int { return d.own.size() }

type frame struct {
	lexer  *lexer.Lexer
	entity *entity
	origin // of the declarations that start in it

	serial      int
	anchor      int // the serial of the nearest frame that must hold whole declarations
	announced   bool
	outsideFile bool // in an external entity, or in an internal one that is expanded there

	body    io.Closer
	isInput bool // an external entity's first reading
}

// NewStack returns a stack that reports to sink.
func NewStack(env *config.Env, sink sink) *Stack { return &Stack{env: env, sink: sink} }

// OpenDocument starts a parse. The caller gives the window its bytes.
func (s *Stack) OpenDocument(systemID string, resolver Resolver) *window.Window {
	s.resolver = resolver
	s.budget = budget{}
	s.declarations = declarations{}
	s.frames = s.frames[:0]
	s.frames = append(s.frames, frame{lexer: s.nextLexer(), origin: origin{base: systemID}})
	return s.Lexer().OpenDocument(systemID)
}

// NextDocument forgets the DTD. The budget runs on: a stream of small documents gets no more than one.
func (s *Stack) NextDocument() { s.declarations = declarations{} }

// Close closes every open entity, and lets go of all that belongs to the document.
func (s *Stack) Close() {
	const maxLexersKept = 4
	s.Unwind()
	for _, l := range s.lexers {
		l.Close()
	}
	if len(s.lexers) > maxLexersKept {
		s.lexers, s.frames = slices.Clone(s.lexers[:maxLexersKept]), nil
	}
	clear(s.frames)
	s.frames = s.frames[:0]
	s.resolver = nil
	s.expands = nil
	s.nested = nil
	s.budget = budget{}
	s.declarations = declarations{}
	s.path = nil
	s.lastPath = nil
}

// Unwind leaves every entity, with no report.
func (s *Stack) Unwind() {
	for len(s.frames) > 1 {
		_ = s.discard() // an error has ended these entities already
	}
	clear(s.expands)
}

func (s *Stack) top() *frame { return &s.frames[len(s.frames)-1] }

// Lexer returns the lexer of the innermost entity.
func (s *Stack) Lexer() *lexer.Lexer { return s.top().lexer }

// Document returns the lexer of the document entity.
func (s *Stack) Document() *lexer.Lexer { return s.frames[0].lexer }

// Declarations returns what the document's DTD, which has ended, has said.
func (s *Stack) Declarations() token.Declarations { return s.declarations }

// Adopt takes, in place of reading a DTD, what Declarations has returned for another parse.
func (s *Stack) Adopt(d token.Declarations) { s.declarations = d.(declarations) }

// HasEntities reports whether any general entity is declared.
func (s *Stack) HasEntities() bool { return len(s.own.general) > 0 || s.shared != nil }

// SetResolver changes the resolver.
func (s *Stack) SetResolver(r Resolver) { s.resolver = r }

// Depth returns the number of entities open above the document.
func (s *Stack) Depth() int { return len(s.frames) - 1 }

// Frame identifies this reading of the innermost entity. Anchor does so for the innermost that
// was referred to between declarations, and so must hold whole ones.
func (s *Stack) Frame() (frame, anchor int) { return s.top().serial, s.top().anchor }

// InInput reports whether the innermost entity is the document, or an external one's first reading.
// All other text has been read before, and costs the budget.
func (s *Stack) InInput() bool { return len(s.frames) == 1 || s.top().isInput }

// InExternalEntity reports whether the rules of the external subset hold here.
func (s *Stack) InExternalEntity() bool { return s.top().outsideFile }

func (s *Stack) nextLexer() *lexer.Lexer {
	if len(s.lexers) == len(s.frames) {
		s.lexers = append(s.lexers, lexer.New(s.env, func(err *lexer.Error) { s.sink.Warn(err) }))
	}
	return s.lexers[len(s.frames)]
}

// admit checks and pays for the expansion of e, to which index at of the lexer's window refers.
func (s *Stack) admit(e *entity, at int) *lexer.Error {
	l := s.Lexer()
	switch {
	case 0 <= e.number && e.number < len(s.expands) && s.expands[e.number]:
		return l.Errorf(at, lexer.NoRecursion, "%v refers to itself, directly or through other entities", e)
	case s.Depth()+len(s.nested) >= s.env.Limits.Nesting:
		return l.Exceeded(at, lexer.NestingLimit, e.String())
	}
	return s.Charge(at, referenceCost+len(e.Value), "expanding entities")
}

func (s *Stack) setExpanding(e *entity, expands bool) {
	if e.number < 0 {
		return
	}
	if missing := e.number + 1 - len(s.expands); missing > 0 {
		s.expands = append(s.expands, make([]bool, missing)...)
	}
	s.expands[e.number] = expands
}

// push enters e, which has been admitted. An external one comes with its resource. An announced
// entity has its bounds reported, and must hold whole declarations or elements.
func (s *Stack) push(e *entity, resource *Resource, announced bool) *lexer.Error {
	below := s.top()
	s.serial++
	f := frame{
		lexer: s.nextLexer(), entity: e, origin: below.origin,
		serial: s.serial, anchor: below.anchor, announced: announced, outsideFile: below.outsideFile,
	}
	f.external = f.external || e.Parameter
	f.beside.trusted = f.beside.trusted && e.beside.trusted
	s.setExpanding(e, true)
	if announced {
		f.anchor = f.serial
		s.sink.Entered(e.reference())
	}
	if resource == nil {
		f.lexer.OpenInternal(e.Value, below.lexer, e.Parameter)
		s.frames = append(s.frames, f)
		return nil
	}
	f.base = resource.SystemID
	f.beside = resource.beside
	f.body = resource.Body
	f.outsideFile = true
	f.isInput = s.firstReading(resource.SystemID)
	s.frames = append(s.frames, f)
	return f.lexer.OpenExternal(resource.SystemID, resource.Body, e.Parameter)
}

// Pop leaves the innermost entity at its end.
func (s *Stack) Pop() *lexer.Error {
	f := *s.top()
	size := f.lexer.Consumed()
	closeErr := s.discard()
	l := s.Lexer()
	switch {
	case closeErr != nil:
		return l.Wrap(l.Start, lexer.ReadFailed, closeErr, "closing "+f.entity.String()+" failed")
	case f.isInput:
		s.input += size
	case f.body != nil:
		if err := s.charge(l.Start, rereadCost+size, "reading "+f.entity.String()+" again"); err != nil {
			return err
		}
	}
	if f.announced {
		s.sink.Left(f.entity.reference())
	}
	return nil
}

func (s *Stack) discard() (err error) {
	f := s.top()
	s.setExpanding(f.entity, false)
	if f.body != nil {
		err = f.body.Close()
	}
	*f = frame{}
	s.frames = s.frames[:len(s.frames)-1]
	return err
}

// Describe adds to err the entity and the elements that it stands in.
func (s *Stack) Describe(err *lexer.Error) {
	const maxElements = 256
	if e := s.top().entity; err.Entity == "" && e != nil && e.Name != token.ExternalSubset {
		err.Entity = e.label
	}
	s.path = s.path[:0]
	for _, f := range slices.Backward(s.frames) {
		s.path = f.lexer.AppendOpen(s.path, maxElements)
	}
	// The many reports that one tag can have share one list.
	slices.Reverse(s.path)
	if !slices.EqualFunc(s.path, s.lastPath, isSameString) {
		s.lastPath = slices.Clip(append([]string(nil), s.path...))
	}
	err.Elements = s.lastPath
}

// isSameString compares addresses. Comparing the bytes of long names for each report would be quadratic.
func isSameString(a, b string) bool {
	return len(a) == len(b) && unsafe.StringData(a) == unsafe.StringData(b)
}
