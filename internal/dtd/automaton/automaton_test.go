package automaton_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/automaton"
)

var names = []string{"a", "b", "c"}

func randomModel(r *rand.Rand, depth int) *dtdevents.Model {
	m := &dtdevents.Model{Kind: dtdevents.Sequence + dtdevents.ModelKind(r.IntN(2)), Repeat: dtdevents.Repeat(r.IntN(6) % 4)}
	for range 1 + r.IntN(3) {
		child := &dtdevents.Model{Kind: dtdevents.Child, Name: names[r.IntN(len(names))], Repeat: dtdevents.Repeat(r.IntN(6) % 4)}
		if depth > 0 && r.IntN(2) == 0 {
			child = randomModel(r, depth-1)
		}
		m.Children = append(m.Children, child)
	}
	return m
}

// With names of one letter, a model without its commas is a regular expression: the reference.
func TestMatcherEqualsRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var matcher automaton.Matcher
	accepted := 0
	for range 2000 {
		declared := randomModel(random, 3)
		reference, model := regexp.MustCompile("^"+strings.ReplaceAll(declared.String(), ",", "")+"$"), automaton.Compile(declared)
		for range 20 {
			state, children := model.Start(), ""
			for length := random.IntN(9); ; length-- {
				if got := state != nil && state.Accepts(); got != reference.MatchString(children) {
					t.Fatalf("%v on %q: accepted = %v", declared, children, got)
				}
				if state == nil || length == 0 {
					break
				}
				name := names[random.IntN(len(names))]
				expected := slices.Contains(matcher.Expected(state, len(names)), name)
				state, children = matcher.Step(state, name), children+name
				if expected != (state != nil) {
					t.Fatalf("%v on %q: expected = %v", declared, children, expected)
				}
			}
			if state != nil && state.Accepts() {
				accepted++
			}
		}
	}
	is.New(t).True(accepted > 5000) // so both verdicts were tried
}

func group(kind dtdevents.ModelKind, repeat dtdevents.Repeat, children ...*dtdevents.Model) *dtdevents.Model {
	return &dtdevents.Model{Kind: kind, Repeat: repeat, Children: children}
}

func child(name string, repeat dtdevents.Repeat) *dtdevents.Model {
	return &dtdevents.Model{Kind: dtdevents.Child, Name: name, Repeat: repeat}
}

func TestWorkIsLinearInWideModels(t *testing.T) {
	const width = 20_000
	for name, c := range map[string]struct {
		kind          dtdevents.ModelKind
		outer, inner  dtdevents.Repeat
		distinctNames int
	}{
		"a repeated choice":      {dtdevents.Choice, dtdevents.ZeroOrMore, dtdevents.Once, width},
		"a sequence of options":  {dtdevents.Sequence, dtdevents.Once, dtdevents.Optional, width},
		"a sequence of one name": {dtdevents.Sequence, dtdevents.Once, dtdevents.Once, 1},
	} {
		t.Run(name, func(t *testing.T) {
			declared := group(c.kind, c.outer)
			for i := range width {
				declared.Children = append(declared.Children, child(fmt.Sprint("n", i%c.distinctNames), c.inner))
			}
			var matcher automaton.Matcher
			state := automaton.Compile(declared).Start()
			for _, next := range declared.Children {
				state = matcher.Step(state, next.Name)
			}
			is.New(t).True(state.Accepts() && matcher.Work < 10*width)
		})
	}
}

func TestAmbiguity(t *testing.T) {
	a, b := child("a", dtdevents.Once), child("b", dtdevents.Once)
	sequence := func(children ...*dtdevents.Model) *dtdevents.Model {
		return group(dtdevents.Sequence, dtdevents.Once, children...)
	}
	for model, want := range map[*dtdevents.Model]bool{
		sequence(a, b, a): false,
		sequence(a, child("a", dtdevents.Optional)):                          false,
		sequence(child("a", dtdevents.Optional), a):                          true,
		sequence(group(dtdevents.Sequence, dtdevents.OneOrMore, a, b), a):    true,
		group(dtdevents.Choice, dtdevents.Once, sequence(b, a), sequence(b)): true,
	} {
		_, got := new(automaton.Matcher).Ambiguity(automaton.Compile(model))
		is.New(t).Equal(fmt.Sprint(model, got), fmt.Sprint(model, want))
	}
}
