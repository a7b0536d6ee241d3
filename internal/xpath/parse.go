package xpath

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

const (
	// maxSteps is how many steps fit the bits of a progress.
	maxSteps = 63
	// maxNesting is how deep tests may stand inside each other. Parsing and searching recurse on that.
	maxNesting = 8
)

const spaces = " \t\r\n"

var functionNames = [...]string{TextFunction: "text()", NameFunction: "name()", FileFunction: "file()", LineFunction: "line()"}

func parse(text string) ([]Path, error) {
	p := parser{text: text, rest: text}
	all := p.paths()
	if p.rest != "" {
		p.expected(`"/", "|" or the path's end`)
	}
	if p.problem != "" {
		return nil, all[0].refusal(p.problem)
	}
	return all, nil
}

// A parser has no text left after its first problem.
type parser struct {
	text, rest, problem string
	nesting             int // the number of open tests
	operators           int // the number of open operators, parentheses and calls
}

func (p *parser) take(text string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, text)
	return found
}

func (p *parser) skipSpaces() { p.rest = strings.TrimLeft(p.rest, spaces) }

func (p *parser) expected(what string) { p.refuse(cmp.Or(whyUnsupported(p.rest), "expected "+what)) }

func (p *parser) refuse(why string) {
	if p.problem == "" {
		p.problem = fmt.Sprintf("%s, found %s", why, quote.Text(p.rest))
	}
	p.rest = ""
}

// paths ::= path ('|' path)*
func (p *parser) paths() (all []Path) {
	for more := true; more; more = p.take("|") {
		p.skipSpaces()
		all = append(all, p.path()...)
		p.skipSpaces()
	}
	return all
}

// path ::= ('/' | '//')? (step ('/' | '//'))* (step | '@' name | function)
// step ::= '.' | '..' | name test*
func (p *parser) path() []Path {
	path := Path{text: p.text, Absolute: strings.HasPrefix(p.rest, "/"), Dotted: strings.HasPrefix(p.rest, ".")}
	if path.Absolute && p.nesting > 0 {
		p.refuse(`a path in a test starts at the element; write ".//b" for a b at any depth in it`)
	}
	positions := 0
	for first := !path.Absolute; first || p.take("/"); first = false {
		next := childAxis
		if !first && p.take("/") {
			next = descendantAxis
		}
		switch {
		case p.take("@"):
			path.Attr = new(p.name())
			return p.ending(path, next)
		case p.nesting > 0 && p.take("text()"):
			path.Function = TextFunction
			return p.ending(path, next)
		case next == childAxis && p.takeFunction(&path):
			return []Path{path}
		case strings.HasPrefix(p.rest, "."):
			p.dots(&path, next)
		default:
			p.addStep(&path, p.step(next, &positions))
		}
	}
	return []Path{path}
}

func (p *parser) addStep(path *Path, s step) {
	path.steps = append(path.steps, s)
	if len(path.steps) > maxSteps {
		p.refuse(fmt.Sprintf("expected at most %d steps", maxSteps))
	}
}

func (p *parser) dots(path *Path, next axis) {
	switch {
	case next == descendantAxis:
		p.refuse(`"." and ".." cannot follow "//"; write "//*" for any element`)
	case !p.take(".."):
		p.take(".")
	case len(path.steps) == 0:
		path.Up++
	default:
		p.addStep(path, step{axis: parentAxis})
	}
	if strings.HasPrefix(p.rest, "[") {
		p.refuse(`"." and ".." take no test; write "b[../c]" for a b whose parent has a c`)
	}
}

// function ::= 'text()' | 'name()' | 'file()' | 'line()'
func (p *parser) takeFunction(path *Path) (found bool) {
	for function := TextFunction; function <= LineFunction && p.nesting == 0; function++ {
		if p.take(functionNames[function]) {
			path.Function = function
			return true
		}
	}
	return false
}

// ending follows the attribute or text that ends path. After "//" it is that of the element itself, or of any under it.
func (p *parser) ending(path Path, next axis) []Path {
	if strings.HasPrefix(p.rest, "[") {
		p.refuse(`only an element takes a test; write "a[@k='v']" or "a[contains(text(),'v')]"`)
	}
	if next == childAxis {
		return []Path{path}
	}
	below := path
	below.steps = slices.Clip(below.steps)
	p.addStep(&below, step{axis: descendantAxis, name: NameOf("*")})
	return []Path{path, below}
}

// step numbers its tests that count positions, after the path's earlier ones.
func (p *parser) step(next axis, positions *int) step {
	s := step{axis: next, name: p.name()}
	for p.take("[") {
		t := p.test()
		if t.counts {
			t.counter = *positions
			*positions++
		}
		if !p.takeSpaced("]") {
			p.expected(`"]"`)
		}
		s.tests = append(s.tests, t)
	}
	return s
}

func (p *parser) takeSpaced(text string) bool {
	p.skipSpaces()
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

// name ::= ('{' uri '}')? (Name | '*')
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
