package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

const shelves = `<?xml version='1.0'?>
<!-- first -->
<r  n='1'>
  <head/>
  <g>
    <a k = 'x'><n>0</n>&#65;</a> <!-- gone -->
    <a><n>1</n><a><n>0</n></a></a>
  </g >
  <g><b/></g>
  <g>words <a><n>0</n></a></g>
</r>
<!-- last -->
`

func TestExtract(t *testing.T) {
	const prolog, epilog = "<?xml version='1.0'?>\n<!-- first -->\n<r  n='1'>", "\n</r>\n<!-- last -->\n"
	for path, want := range map[string]string{
		"/r":         shelves,
		"//none":     prolog + epilog,
		"/r/g[2]/b":  prolog + "\n  <g><b/></g>" + epilog,
		"//a[n='0']": prolog + "\n  <g>\n    <a k = 'x'><n>0</n>&#65;</a>\n    <a><a><n>0</n></a></a>\n  </g >\n  <g><a><n>0</n></a></g>" + epilog,
	} {
		for _, encoding := range []string{"UTF-8", "UTF-16"} {
			result, stdout, _ := call(xmltest.Encode(encoding, shelves), "extract", path)
			is.New(t).Equal(result, diag.Good)
			is.New(t).Equal(stdout, xmltest.Encode(encoding, want))
		}
	}
	_, stdout, _ := call("<r><a/><b/></r>\n<?xml version='1.0'?><s/> ", "extract", "a", "--multi")
	is.New(t).Equal(stdout, "<r><a/></r>\n<?xml version='1.0'?><s/> ")
}

func TestExtractRefusals(t *testing.T) {
	for line, says := range map[string]string{
		"a --split 1": "together", "a --split 1 --to x": "%d", "a --split 1 --to %d%s": "%d", "a --fragment": "one root",
		"a": "entity", "r --split 1 --to gone/%d": "cannot write gone/1",
	} {
		result, _, stderr := call(`<!DOCTYPE r [<!ENTITY e "<a/>">]><r>&e;</r>`, strings.Fields("extract "+line)...)
		if result != diag.UsageError || !strings.Contains(stderr, says) {
			t.Errorf("%s gives %v and %q", line, result, stderr)
		}
	}
}

func filesHere(t *testing.T) (names []string) {
	t.Helper()
	names, err := filepath.Glob("*")
	is.New(t).NoErr(err)
	return names
}

func TestSplitPartsTogetherHaveEveryRecord(t *testing.T) {
	random := rand.New(rand.NewPCG(23, 2))
	for round := range 40 {
		is := is.New(t)
		t.Chdir(t.TempDir())
		encoding := xmltest.Encodings[round%len(xmltest.Encodings)]
		doc := strings.ReplaceAll(xmltest.RandomRecords(random, encoding, 1+random.IntN(30)+round/39*3000), "&record;", "")
		doc = xmltest.Encode(encoding, doc)
		size := 1 + random.IntN(5) + round/39*500
		result, _, _ := call(doc, "extract", "row", "--split", fmt.Sprint(size), "--to", "%02d.xml")
		is.Equal(result, diag.Good)
		const table = "table row --json id=@id text=. d=@d up=../@id "
		_, want, _ := call(doc, strings.Fields(table)...)
		result, got, _ := call("", append(strings.Fields(table), filesHere(t)...)...)
		is.Equal(result, diag.Good)
		is.Equal(got, want)
		is.Equal(len(filesHere(t)), (strings.Count(want, "\n")+size-1)/size)
	}
}

func TestSplitLeavesOnlyWholeFilesAndReplacesNone(t *testing.T) {
	is := is.New(t)
	t.Chdir(t.TempDir())
	result, _, _ := call("<r>\n <g>\n  <a/>\n  <a/>\n  <a/><a>", "extract", "a", "--split", "2", "--to", "p%d")
	is.Equal(result, diag.Malformed)
	is.Equal(filesHere(t), []string{"p1"})
	result, _, stderr := call("<r><a/></r>", "extract", "a", "--split", "2", "--to", "p%d")
	is.True(result == diag.UsageError && strings.Contains(stderr, "p1 exists"))
	first, err := os.ReadFile("p1")
	is.NoErr(err)
	is.Equal(string(first), "<r>\n <g>\n  <a/>\n  <a/>\n </g>\n</r>")
}

func TestExtractKeepsWhatCameBeforeAnError(t *testing.T) {
	const declaration = "<?xml version='1.1'?>"
	for name, c := range map[string]struct{ doc, flags, want string }{
		"the next document's root": {"<r><a/></r>" + declaration + "<r <a/></r>", "--multi", "<r><a/></r>"},
		"inside the root":          {"<r><g><a/><a></g></r>", "--keep-going", "<r><g><a/></g></r>"},
		"a line end of XML 1.1":    {declaration + "<r\u0085k='1'><a/><", "--keep-going", declaration + "<r\u0085k='1'><a/></r>"},
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			t.Chdir(t.TempDir())
			result, _, _ := call(c.doc, "extract", "a", "--split", "5", "--to", "p%d", c.flags)
			is.Equal(result, diag.Malformed)
			part, err := os.ReadFile("p1")
			is.NoErr(err)
			is.Equal(string(part), c.want)
		})
	}
}
