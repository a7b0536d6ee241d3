// Package paths reads and matches the paths that pick elements, for records, trees and tables.
package paths

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// ErrPath is wrapped by the error for a path that cannot be read or used.
var ErrPath = errors.New("records: bad path")

// maxSteps is how many steps fit the bits of a progress.
const maxSteps = 63

// A Path is one alternative of a path's text.
type Path struct {
	Absolute bool  // it starts with a slash
	Dotted   bool  // it starts with "." or ".."
	Up       int   // the number of ".." that it starts with
	Attr     *Name // the attribute that it ends with, if any

	steps []step
	text  string // of all the alternatives
}

type step struct {
	descendant bool
	name       Name
	tests      []test
}

// A test is [@name] or [@name='value'].
type test struct {
	name     Name
	hasValue bool
	value    string
}

// Steps returns the number of steps to elements.
func (p *Path) Steps() int { return len(p.steps) }

func (p *Path) errorf(format string, args ...any) error {
	return fmt.Errorf("%w %s: %s", ErrPath, quote.Text(p.text), fmt.Sprintf(format, args...))
}

// parse reads
//
//	paths ::= path ('|' path)*
//	path  ::= ('.' | '..' ('/..')* | '/' | '//')? (step (('/' | '//') step)*)? (('/' | '//') '@' name)?
//	step  ::= name ('[@' name ('=' quoted)? ']')*
//	name  ::= ('{' uri '}')? (Name | '*')
func parse(text string) ([]Path, error) {
	p := parser{rest: text}
	var all []Path
	for more := true; more; more = p.take("|") {
		p.rest = strings.TrimLeft(p.rest, " ")
		all = append(all, p.path(Path{text: text})...)
		p.rest = strings.TrimLeft(p.rest, " ")
	}
	if p.rest != "" {
		p.expected(`"/", "|" or the path's end`)
	}
	if p.problem != "" {
		return nil, all[0].errorf("%s", p.problem)
	}
	return all, nil
}

// A parser has no text left after its first problem.
type parser struct{ rest, problem string }

func (p *parser) take(text string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, text)
	return found
}

func (p *parser) expected(what string) {
	if p.problem == "" {
		p.problem = fmt.Sprintf("%s, found %s", cmp.Or(whyUnsupported(p.rest), "expected "+what), quote.Text(p.rest))
	}
	p.rest = ""
}

func (p *parser) path(path Path) []Path {
	path.Absolute = strings.HasPrefix(p.rest, "/")
	for p.take("..") || path.Up > 0 && p.take("/..") {
		path.Up++
	}
	path.Dotted = path.Up > 0 || p.take(".")
	for first := !path.Absolute && !path.Dotted; first || p.take("/"); first = false {
		descendant := !first && p.take("/")
		if p.take("@") {
			return p.attribute(path, descendant)
		}
		path.steps = append(path.steps, p.step(descendant))
		if len(path.steps) > maxSteps {
			p.expected(fmt.Sprintf("at most %d steps", maxSteps))
		}
	}
	return []Path{path}
}

// attribute ends path. After "//" it is that of the element itself, or of any under it.
func (p *parser) attribute(path Path, descendant bool) []Path {
	path.Attr = new(p.name())
	if !descendant {
		return []Path{path}
	}
	below := path
	below.steps = append(below.steps[:len(below.steps):len(below.steps)], step{descendant: true, name: NameOf("*")})
	if len(below.steps) > maxSteps {
		p.expected(fmt.Sprintf("at most %d steps", maxSteps))
	}
	return []Path{path, below}
}

func (p *parser) step(descendant bool) step {
	s := step{descendant: descendant, name: p.name()}
	for p.take("[") {
		if !p.take("@") {
			p.expected(`a test such as [@k] or [@k='v']`)
		}
		t := test{name: p.name(), hasValue: p.takeSpaced("=")}
		if t.hasValue {
			t.value = p.quoted()
		}
		if !p.takeSpaced("]") {
			p.expected(`"]"`)
		}
		s.tests = append(s.tests, t)
	}
	return s
}

func (p *parser) takeSpaced(text string) bool {
	p.rest = strings.TrimLeft(p.rest, " ")
	return p.take(text)
}

func (p *parser) quoted() (value string) {
	for _, mark := range []string{"'", `"`} {
		if p.takeSpaced(mark) {
			if value, rest, closed := strings.Cut(p.rest, mark); closed {
				p.rest = rest
				return value
			}
			break
		}
	}
	p.expected("a value between two like quotation marks")
	return ""
}

func (p *parser) name() Name {
	start := 0
	if strings.HasPrefix(p.rest, "{") {
		start = strings.IndexByte(p.rest, '}') + 1
	}
	end := start + len("*")
	if tail := []byte(p.rest[start:]); chars.Fifth.Starts(tail) {
		end = start + chars.Fifth.TokenLen(tail)
	} else if !strings.HasPrefix(p.rest[start:], "*") {
		p.expected("a name, {uri}name or * as each step")
		return Name{}
	}
	name := NameOf(p.rest[:end])
	// A colon is a name character, so an axis or "p:" would pass for a name, and match nothing.
	if strings.Contains(name.Written, "::") || strings.HasSuffix(name.Written, ":") {
		p.expected("a name")
		return Name{}
	}
	p.rest = p.rest[end:]
	return name
}
