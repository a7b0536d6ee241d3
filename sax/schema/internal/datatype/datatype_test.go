package datatype_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

func builtIn(name string) *datatype.Type {
	all := datatype.BuiltIns()
	return all[slices.IndexFunc(all, func(b datatype.BuiltIn) bool { return b.Name == name })].Type
}

func newChecker() *datatype.Checker {
	return &datatype.Checker{LookUp: func([]byte) (string, bool) { return "", true }}
}

func TestEqualValuesHaveOneKey(t *testing.T) {
	long := strings.Repeat("9", 1<<20)
	for name, texts := range map[string][3]string{ // the first two are equal
		"decimal":  {"+0" + long + ".50", long + ".5", long + ".51"},
		"dateTime": {"2026-12-31T24:00:00Z", "2027-01-01T01:00:00+01:00", "2027-01-01T00:00:00"},
		"gYear":    {long, " " + long, "8" + long},
		"duration": {"P1Y1D", "P12MT24H", "P366D"},
		"NMTOKENS": {"a  b", " a b", "ab"},
	} {
		var keys []string
		for _, text := range texts {
			c := newChecker()
			is.New(t).True(!c.Check(builtIn(name), []byte(text), true).Exists())
			keys = append(keys, string(c.Key))
		}
		is.New(t).True(keys[0] == keys[1])
		is.New(t).True(keys[0] != keys[2])
	}
}

// It restricts a type of numbers by one random facet, and tries a number near the bounds.
func TestTheQuickCheckAcceptsNoFault(t *testing.T) {
	r, c, accepted := rand.New(rand.NewPCG(1, 31)), newChecker(), 0
	pick := func(from string) string { return strings.Fields(from)[r.IntN(len(strings.Fields(from)))] }
	const numbers = "0 1 2 3 9 10 -1 -0.5 0.5 1.5 1.50 2. 9.99 010 100000000000000000 999999999999999999 99999999999999999999"
	for range 20_000 {
		restriction := datatype.NewRestriction(builtIn(pick("decimal decimal byte long")))
		facet := pick("minInclusive minExclusive maxInclusive maxExclusive totalDigits fractionDigits")
		if restriction.Add(facet, pick(numbers), false, c) != nil {
			continue
		}
		typ, err := restriction.Type()
		if text := []byte(pick(numbers)); err == nil && c.IsSurelyValid(typ, text) {
			is.New(t).True(!c.Check(typ, text, false).Exists())
			accepted++
		}
	}
	is.New(t).True(accepted > 1000)
}

// It changes two random bytes of a date or a time to digits or separators.
func TestTheQuickCheckAcceptsNoBadMoment(t *testing.T) {
	const alphabet = "0011223456789-:TZ/"
	r, c, accepted := rand.New(rand.NewPCG(1, 31)), newChecker(), 0
	for name, sound := range map[string]string{"date": "0101-02-20Z", "dateTime": "0001-10-28T20:50:50"} {
		for range 50_000 {
			text := []byte(sound)
			for range 2 {
				text[r.IntN(len(text))] = alphabet[r.IntN(len(alphabet))]
			}
			if c.IsSurelyValid(builtIn(name), text) {
				is.New(t).Equal(c.Check(builtIn(name), text, false), datatype.Fault{})
				accepted++
			}
		}
	}
	is.New(t).True(accepted > 10_000)
}

func TestAnotherFacetMayForbidAListedText(t *testing.T) {
	is, c := is.New(t), newChecker()
	restriction := datatype.NewRestriction(builtIn("string"))
	for _, facet := range [][2]string{{"enumeration", "ab"}, {"enumeration", "abc"}, {"maxLength", "2"}} {
		is.NoErr(restriction.Add(facet[0], facet[1], false, c))
	}
	typ, err := restriction.Type()
	is.NoErr(err)
	is.True(c.IsSurelyValid(typ, []byte("ab")))
	is.True(!c.IsSurelyValid(typ, []byte("abc")))
}

func FuzzCheck(f *testing.F) {
	for _, seed := range []string{"-12.50E3", "2026-02-28T23:59:59.5+14:00", "-P1Y2MT3.5S", "--02-29Z", "QUI=", " a:b\tc "} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		c := newChecker()
		for _, b := range datatype.BuiltIns() {
			fault := c.Check(b.Type, text, true)
			is.New(t).Equal(c.Check(b.Type, text, false), fault)
			if fault.Exists() {
				is.New(t).True(fault.Expected() != "")
				is.New(t).True(!c.IsSurelyValid(b.Type, text))
			}
		}
	})
}
