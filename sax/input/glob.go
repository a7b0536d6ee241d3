package input

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

const anyFolders = "**"

// A matcher matches what any of its globs does.
type matcher []*glob

func newMatcher(first string, others []string) matcher {
	m := matcher{newGlob(first)}
	for _, text := range others {
		m = append(m, newGlob(text))
	}
	return m
}

func (m matcher) match(name string) bool {
	matched := false
	for _, g := range m {
		if g.text == name {
			g.err = nil // it is a name, not a malformed glob
			matched = true
		}
		matched = matched || g.follow(name)[len(g.parts)]
	}
	return matched
}

// mayMatchUnder reports whether a name under a folder could match.
func (m matcher) mayMatchUnder(folder string) bool {
	return slices.ContainsFunc(m, func(g *glob) bool {
		return strings.HasPrefix(g.text, folder+"/") || slices.Contains(g.follow(folder)[:len(g.parts)], true)
	})
}

// err reports a malformed glob that has been no member's name.
func (m matcher) err() error {
	for _, g := range m {
		if g.err != nil {
			return fmt.Errorf("glob %s: %w", quote.Text(g.text), g.err)
		}
	}
	return nil
}

type glob struct {
	text    string
	parts   []string // between the slashes
	err     error
	reached []bool // what follow returns
}

func newGlob(text string) *glob {
	g := &glob{text: text, parts: splitGlob(trimDotSlash(text))}
	if g.parts[len(g.parts)-1] == anyFolders {
		g.parts = append(g.parts, "*")
	}
	for _, part := range g.parts {
		if _, err := path.Match(part, ""); err != nil {
			g.err = err
		}
	}
	g.reached = make([]bool, len(g.parts)+1)
	return g
}

func trimDotSlash(name string) string {
	for strings.HasPrefix(name, "./") {
		name = name[len("./"):]
	}
	return name
}

// splitGlob splits at the slashes that are not in brackets, as the one in [^/] is.
func splitGlob(text string) (parts []string) {
	start, inBrackets := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '[' || c == ']':
			inBrackets = c == '['
		case c == '/' && !inBrackets:
			parts = append(parts, text[start:i])
			start = i + 1
		}
	}
	return append(parts, text[start:])
}

// follow returns, for each i, whether name can match the first i parts. It follows all the ways at
// once, since trying each in turn takes exponential time.
func (g *glob) follow(name string) []bool {
	clear(g.reached)
	g.reached[0] = true
	g.skipAnyFolders()
	for element := range strings.SplitSeq(trimDotSlash(name), "/") {
		g.reached[len(g.parts)] = false
		for i, part := range slices.Backward(g.parts) {
			if !g.reached[i] || part == anyFolders {
				continue
			}
			g.reached[i] = false
			if matched, _ := path.Match(part, element); matched { // a malformed part matches nothing
				g.reached[i+1] = true
			}
		}
		g.skipAnyFolders()
	}
	return g.reached
}

// skipAnyFolders lets each "**" that has been reached stand for no further folder.
func (g *glob) skipAnyFolders() {
	for i, part := range g.parts {
		if g.reached[i] && part == anyFolders {
			g.reached[i+1] = true
		}
	}
}
