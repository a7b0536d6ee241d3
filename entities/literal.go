package entities

import (
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A nestedLiteral is a literal that waits while the entity it refers to is unescaped.
type nestedLiteral struct {
	rest   token.Literal
	entity *entity
}

// AppendAttributeValue appends the value of the named attribute, normalised as CDATA.
func (s *Stack) AppendAttributeValue(dst []byte, lit token.Literal, attribute string) ([]byte, *lexer.Error) {
	return s.appendLiteral(dst, lit, attribute)
}

// EntityValue returns the replacement text that an entity's literal value makes.
func (s *Stack) EntityValue(lit token.Literal) ([]byte, *lexer.Error) {
	lit.EntityValue = true
	return s.appendLiteral(nil, lit, "")
}

func (s *Stack) appendLiteral(dst []byte, lit token.Literal, attribute string) ([]byte, *lexer.Error) {
	l := s.Lexer()
	for {
		out, name, at, err := l.Unescape(dst, &lit)
		var e *entity
		inner := token.Literal{At: at, EntityValue: lit.EntityValue, Replacement: true}
		dst = out
		switch {
		case err != nil:
		case name != nil && s.sink.Failure() != nil:
			err = s.sink.Failure()
		case len(dst) > s.env.Limits.TokenSize:
			err = l.Exceeded(at, lexer.TokenSizeLimit, "a value with its entities expanded")
		case name == nil && len(s.nested) == 0:
			return dst, nil
		case name == nil:
			lit = s.leaveLiteral()
		case lit.EntityValue:
			e, err = s.parameterInLiteral(name, &inner)
		default:
			dst, e, err = s.generalInLiteral(dst, name, &inner, attribute)
		}
		if err != nil {
			return nil, s.abandonLiterals(err)
		}
		if e != nil {
			s.setExpanding(e, true)
			s.nested, lit = append(s.nested, nestedLiteral{lit, e}), inner
		}
	}
}

func (s *Stack) leaveLiteral() token.Literal {
	last := s.nested[len(s.nested)-1]
	s.setExpanding(last.entity, false)
	s.nested = s.nested[:len(s.nested)-1]
	return last.rest
}

func (s *Stack) abandonLiterals(err *lexer.Error) *lexer.Error {
	if len(s.nested) > 0 && err != s.sink.Failure() {
		err.Entity = s.nested[len(s.nested)-1].entity.label
	}
	for len(s.nested) > 0 {
		s.leaveLiteral()
	}
	return err
}

func (s *Stack) generalInLiteral(dst, name []byte, inner *token.Literal, attribute string) ([]byte, *entity, *lexer.Error) {
	if s.ignoring && s.declaringDefault {
		return dst, nil, nil
	}
	e, text, err := s.lookUp(name, inner.At, attribute)
	switch {
	case e == nil:
		return append(dst, text...), nil, err
	case e.External:
		return dst, nil, s.Lexer().Errorf(inner.At, lexer.NoExternalEntityReferences, "%v is external, so an attribute value may not refer to it", e)
	}
	inner.Text = e.Value
	return dst, e, s.admit(e, inner.At)
}

// DefaultValue is AppendAttributeValue for the default in a declaration.
func (s *Stack) DefaultValue(lit token.Literal, attribute string) ([]byte, *lexer.Error) {
	s.declaringDefault = true
	defer func() { s.declaringDefault = false }()
	return s.appendLiteral(nil, lit, attribute)
}

func (s *Stack) parameterInLiteral(name []byte, inner *token.Literal) (*entity, *lexer.Error) {
	if !s.InExternalEntity() {
		return nil, s.ParameterInInternalSubset(inner.At)
	}
	e, resource, err := s.parameter(name, inner.At)
	if e == nil {
		return nil, err
	}
	inner.Text = e.Value
	if resource == nil {
		return e, nil
	}
	if err := s.push(e, resource, false); err != nil {
		return nil, err
	}
	if inner.Text, err = s.Lexer().Rest(); err != nil {
		return nil, err
	}
	inner.Replacement = false
	return e, s.Pop()
}

// ParameterInInternalSubset returns the error for a reference inside a declaration there.
func (s *Stack) ParameterInInternalSubset(at int) *lexer.Error {
	return s.Lexer().Errorf(at, lexer.PEsInInternalSubset, "in the internal subset, a parameter-entity reference may stand only between declarations")
}
