package schema_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/matryer/is"
)

// randomParticle returns a particle, and a regular expression over its elements' one-letter names.
func randomParticle(r *rand.Rand, depth int) (particle, expression string) {
	least := r.IntN(3)
	most := max(least+r.IntN(3), 1)
	occurs, repeat := fmt.Sprintf(`minOccurs="%d" maxOccurs="%d"`, least, most), fmt.Sprintf("{%d,%d}", least, most)
	if r.IntN(4) == 0 {
		occurs, repeat = fmt.Sprintf(`minOccurs="%d" maxOccurs="unbounded"`, least), fmt.Sprintf("{%d,}", least)
	}
	if depth == 3 || depth > 0 && r.IntN(2) == 0 {
		name := string(rune('a' + r.IntN(3)))
		return `<xs:element name="` + name + `" ` + occurs + "/>", name + repeat
	}
	var parts []string
	for range 1 + r.IntN(2) {
		child, part := randomParticle(r, depth+1)
		particle, parts = particle+child, append(parts, part)
	}
	group, separator := "sequence", ""
	if r.IntN(2) == 0 {
		group, separator = "choice", "|"
	}
	return "<xs:" + group + " " + occurs + ">" + particle + "</xs:" + group + ">", "(" + strings.Join(parts, separator) + ")" + repeat
}

// It generates sequences and choices up to three deep, with small counts, and runs of children for each.
func TestContentModelsAgreeWithRegularExpressions(t *testing.T) {
	r, valid := rand.New(rand.NewPCG(1, 31)), 0
	for range 1500 {
		particle, expression := randomParticle(r, 0)
		s, err := load(`<xs:element name="r"><xs:complexType>` + particle + `</xs:complexType></xs:element>`)
		if err != nil {
			is.New(t).True(strings.Contains(err.Error(), "ambiguous"))
			continue
		}
		reference := regexp.MustCompile("^" + expression + "$")
		for range 40 {
			word := ""
			for range r.IntN(4) {
				word += strings.Repeat(string(rune('a'+r.IntN(3))), 1+r.IntN(5))
			}
			err := s.Validate(strings.NewReader("<r>" + strings.NewReplacer("a", "<a/>", "b", "<b/>", "c", "<c/>").Replace(word) + "</r>"))
			if (err == nil) != reference.MatchString(word) {
				t.Fatalf("%s on %q gives %v", expression, word, err)
			}
			if err == nil {
				valid++
			}
		}
	}
	is.New(t).True(valid > 5000)
}

func TestLargeCountsAreNotWrittenOut(t *testing.T) {
	s, err := load(`<xs:element name="r"><xs:complexType><xs:sequence minOccurs="1000" maxOccurs="100000000">
		<xs:element name="a" maxOccurs="100000000"/></xs:sequence></xs:complexType></xs:element>`)
	is.New(t).NoErr(err)
	for count, isValid := range map[int]bool{999: false, 1000: true, 200_000: true} {
		err := s.Validate(strings.NewReader("<r>" + strings.Repeat("<a/>", count) + "</r>"))
		is.New(t).Equal(err == nil, isValid)
	}
}
