package records

import (
	"errors"
	"fmt"
	"math/bits"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// ErrPath is wrapped by the error for a path that cannot be read.
var ErrPath = errors.New("records: bad path")

type step struct {
	descendant bool
	hasSpace   bool
	space      string
	name       string // or "*"
}

// A progress has bit i set if the first i steps have matched.
type progress uint64

const mostSteps = 63

type path []step

func parsePath(text string) (path, error) {
	rest := text
	if !strings.HasPrefix(rest, "/") {
		rest = "//" + rest
	}
	var steps path
	for rest != "" {
		var s step
		rest, s.descendant = strings.CutPrefix(rest[1:], "/")
		rest, s.hasSpace = strings.CutPrefix(rest, "{")
		if s.hasSpace {
			s.space, rest, _ = strings.Cut(rest, "}")
		}
		s.name, _, _ = strings.Cut(rest, "/")
		if s.name != "*" && !chars.Fifth.IsName([]byte(s.name)) {
			return nil, fmt.Errorf("%w %s: expected a name, {uri}name or * as each step, found %s", ErrPath, quote.Text(text), quote.Text(s.name))
		}
		steps, rest = append(steps, s), rest[len(s.name):]
	}
	if len(steps) > mostSteps {
		return nil, fmt.Errorf("%w %s: more than %d steps", ErrPath, quote.Text(text), mostSteps)
	}
	return steps, nil
}

// enter returns the progress at an element called name, given that at its parent.
func (p path) enter(parent progress, name handler.Name) (child progress, complete bool) {
	for ; parent != 0; parent &= parent - 1 {
		i := bits.TrailingZeros64(uint64(parent))
		if p[i].descendant {
			child |= 1 << i
		}
		if p[i].matches(name) {
			child |= 2 << i
		}
	}
	return child, child>>len(p) != 0
}

func (s *step) matches(name handler.Name) bool {
	if s.hasSpace && s.space != name.Space {
		return false
	}
	prefix, local, _ := strings.Cut(s.name, ":")
	return s.name == "*" || s.name == name.Local || local == name.Local && prefix == name.Prefix
}
