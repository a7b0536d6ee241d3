package pattern_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/pattern"
)

func TestWhatGoLacks(t *testing.T) {
	for _, c := range []struct{ pattern, matched, unmatched string }{
		{"[a-z-[aeiou]]+", "xyz", "xaz"},
		{`\i\c*`, "é-1", "-a"},
		{`\p{IsGreek}\d`, "λ٣", "a1"},
		{"^a$", "^a$", "a"},
		{".{2,4000}", strings.Repeat("é", 4000), strings.Repeat("a", 4001)},
		{"(a*)*b", strings.Repeat("a", 9999) + "b", strings.Repeat("a", 9999)},
	} {
		p, err := pattern.Parse(c.pattern)
		is.New(t).NoErr(err)
		is.New(t).True(p.Match([]byte(c.matched)))
		is.New(t).True(!p.Match([]byte(c.unmatched)))
	}
}

// FuzzMatch compares with package regexp where the two languages are the same.
func FuzzMatch(f *testing.F) {
	f.Add("(a|b{1,2}c?)*é+", "abbcé")
	f.Add(`[^a-c\P{Lu}-[X]]\w`, "Yé")
	f.Fuzz(func(t *testing.T, text, subject string) {
		p, err := pattern.Parse(text)
		if err != nil {
			return
		}
		got := p.Match([]byte(subject))
		reference, err := regexp.Compile("^(?:" + text + ")$")
		if err == nil && strings.Trim(text, "abcé()|?*+{},123") == "" {
			is.New(t).Equal(got, reference.MatchString(subject))
		}
	})
}
