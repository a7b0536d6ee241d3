package cli

import (
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
)

var usesOfLimits = []struct {
	line                       string
	usesRecordSize, usesOutput bool
}{
	{"paths", false, true},
	{"table /a v=.", true, true},
	{"records /a", true, true},
	{"extract /a", true, true},
	{"format", false, true},
	{"check", false, false},
	{"count", false, true},
	{"events", false, true},
	{"canon", false, true},
}

func TestAVerbShowsOnlyTheFlagsThatItUses(t *testing.T) {
	is.New(t).Equal(len(usesOfLimits), len(allVerbs())) // a new verb needs a row
	for _, c := range usesOfLimits {
		verb := strings.Fields(c.line)[0]
		for _, args := range [][]string{{verb, "--help"}, {"-h", verb}, {"help", verb}, {verb, "x", "--help"}, {verb, "--max", candidatesFlag}} {
			t.Run(strings.Join(args, " "), func(t *testing.T) {
				is := is.New(t)
				_, shown, _ := call("", args...)
				is.Equal(strings.Contains(shown, "--max-record-size"), c.usesRecordSize)
				is.Equal(strings.Contains(shown, "--max-output"), c.usesOutput)
				is.True(strings.Contains(shown, "--max-depth"))
			})
		}
	}
}

func TestAnIgnoredFlagIsAcceptedAndHasNoEffect(t *testing.T) {
	doc := "<a>" + strings.Repeat("x", 1000) + "</a>"
	limits := []string{"--max-record-size", "100", "--max-output", "1"}
	for _, c := range usesOfLimits {
		words := strings.Fields(c.line)
		for _, args := range [][]string{slices.Concat(words, limits), slices.Concat(limits, words)} {
			t.Run(strings.Join(args, " "), func(t *testing.T) {
				is := is.New(t)
				status, _, stderr := call(doc, args...)
				is.Equal(status == diag.Good, !c.usesRecordSize)
				is.Equal(strings.Contains(stderr, "record size limit"), c.usesRecordSize)
			})
		}
	}
}
