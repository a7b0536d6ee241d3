package symbols

import "iter"

// A Declaration converts to handler.Namespace.
type Declaration struct {
	Prefix    string
	URI       string
	Defaulted bool
}

// A Scope is a stack of namespace declarations, for those who follow events. They are numbered from 1.
type Scope struct {
	declarations []Declaration
	innermost    map[string]int // by prefix
	visible      Visible
	outer        []int // for each open element, how many declarations enclose it
}

// Enter starts an element, which the declarations from now on belong to.
func (s *Scope) Enter() { s.outer = append(s.outer, len(s.declarations)) }

// Outer returns how many declarations enclose the innermost open element.
func (s *Scope) Outer() int { return s.outer[len(s.outer)-1] }

// Leave ends that element and its declarations.
func (s *Scope) Leave() {
	s.Truncate(s.Outer())
	s.outer = s.outer[:len(s.outer)-1]
}

// Depth returns the number of open elements.
func (s *Scope) Depth() int { return len(s.outer) }

// Reset ends all elements and declarations.
func (s *Scope) Reset() {
	s.Truncate(0)
	s.outer = s.outer[:0]
}

// Len returns the number of declarations, the hidden ones too.
func (s *Scope) Len() int { return len(s.declarations) }

// At returns the declaration with the given number.
func (s *Scope) At(number int) *Declaration { return &s.declarations[number-1] }

// Declare adds d.
func (s *Scope) Declare(d Declaration) {
	if s.innermost == nil {
		s.innermost = map[string]int{}
	}
	s.visible.Push(s.innermost[d.Prefix], d.URI != "")
	s.declarations = append(s.declarations, d)
	s.innermost[d.Prefix] = len(s.declarations)
}

// Truncate ends all declarations but the first n.
func (s *Scope) Truncate(n int) {
	for len(s.declarations) > n {
		last := &s.declarations[len(s.declarations)-1]
		if hidden := s.visible.Pop(); hidden > 0 {
			s.innermost[last.Prefix] = hidden
		} else {
			delete(s.innermost, last.Prefix)
		}
		*last = Declaration{}
		s.declarations = s.declarations[:len(s.declarations)-1]
	}
}

// Innermost returns the number of the declaration that holds for prefix, or 0.
func (s *Scope) Innermost(prefix string) int { return s.innermost[prefix] }

// LookUp returns the namespace that prefix stands for, which is empty if there is none.
func (s *Scope) LookUp(prefix string) string {
	if prefix == "xml" {
		return XMLSpace
	}
	if number := s.innermost[prefix]; number > 0 {
		return s.At(number).URI
	}
	return ""
}

// InForce returns the declarations that no later one hides, and that do not merely undo another.
func (s *Scope) InForce() iter.Seq2[int, Declaration] {
	return func(yield func(int, Declaration) bool) {
		for number := range s.visible.All() {
			if !yield(number, *s.At(number)) {
				return
			}
		}
	}
}
