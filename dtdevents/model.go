package dtdevents

import (
	"iter"
	"strings"
)

// A Model is a content model, or a particle inside one.
type Model struct {
	Kind     ModelKind
	Name     string   // for Child
	Children []*Model // for Sequence and Choice; for Mixed, the elements allowed beside text
	Repeat   Repeat
}

// A ModelKind says what a [Model] matches.
type ModelKind uint8

// The kinds. The first three stand only at the top of a model.
const (
	Empty    ModelKind = iota // EMPTY
	Any                       // ANY
	Mixed                     // (#PCDATA|a|b)*
	Sequence                  // (a,b)
	Choice                    // (a|b)
	Child                     // a
)

// A Repeat says how often a particle may occur.
type Repeat uint8

// The repetitions.
const (
	Once       Repeat = iota
	Optional          // ?
	ZeroOrMore        // *
	OneOrMore         // +
)

// String returns the mark that follows the particle.
func (r Repeat) String() string { return nameOf([]string{"", "?", "*", "+"}, int(r)) }

// Walk visits m and its particles in document order. Each is yielded twice: with true before its
// children, and with false after them.
func (m *Model) Walk() iter.Seq2[*Model, bool] {
	return func(yield func(*Model, bool) bool) {
		type level struct {
			group *Model
			rest  []*Model
		}
		if m == nil || !yield(m, true) {
			return
		}
		path := []level{{m, m.Children}}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if len(top.rest) == 0 {
				path = path[:len(path)-1]
				if !yield(top.group, false) {
					return
				}
				continue
			}
			particle := top.rest[0]
			top.rest = top.rest[1:]
			if particle == nil {
				continue
			}
			if !yield(particle, true) {
				return
			}
			path = append(path, level{particle, particle.Children})
		}
	}
}

// String returns the model as a DTD writes it, without white space.
func (m *Model) String() string {
	var b strings.Builder
	var separators []byte
	first := true
	for particle, entering := range m.Walk() {
		if entering && !first {
			b.WriteByte(separators[len(separators)-1])
		}
		first = false
		switch isGroup := Mixed <= particle.Kind && particle.Kind <= Choice; {
		case !entering && isGroup:
			separators = separators[:len(separators)-1]
			b.WriteString(")" + particle.Repeat.String())
		case !entering:
		case particle.Kind == Empty:
			return "EMPTY"
		case particle.Kind == Any:
			return "ANY"
		case particle.Kind == Mixed:
			separators = append(separators, '|')
			b.WriteString("(#PCDATA")
		case particle.Kind == Sequence:
			separators, first = append(separators, ','), true
			b.WriteByte('(')
		case particle.Kind == Choice:
			separators, first = append(separators, '|'), true
			b.WriteByte('(')
		default:
			b.WriteString(particle.Name + particle.Repeat.String())
		}
	}
	return b.String()
}
