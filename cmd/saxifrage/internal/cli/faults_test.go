package cli

import (
	"archive/zip"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
)

func TestNothingIsLostInSilence(t *testing.T) {
	const unread = `<!DOCTYPE r SYSTEM "r.dtd"><r><a k="&ouml;l">J&uuml;rg</a></r>`
	const spaced = `<r xml:space="preserve"><a> 1 <b> 2 </b><c xml:space="default"> 3 </c></a></r>`
	const nested = "<r><a>0</a><a>1<a>2</a></a><a><a/></a></r>"
	for _, c := range []struct {
		line, doc, want, says string
		times                 int
	}{
		{"table a k=@k t=.", unread, "k,t\n&ouml;l,J&uuml;rg\n", "warning: entity", 2},
		{"records a", unread, `<a k="&amp;ouml;l">J&amp;uuml;rg</a>` + "\n", "warning: entity", 2},
		{"records a --json --compact", unread, `{"a":{"@k":"&ouml;l","#text":"J&uuml;rg"}}` + "\n", "warning: entity", 2},
		{"records a --json --compact", spaced, `{"a":{"b":" 2 ","c":{"@xml:space":"default","#text":"3"},"#text":" 1 "}}` + "\n", "warning", 1},
		{"records b --json --compact --no-namespaces", spaced, `{"b":" 2 "}` + "\n", "warning", 0},
		{"records a --json --compact", `<r xml:space="preserve"><g xml:space="default"><a> 1 </a></g></r>`, `{"a":"1"}` + "\n", "warning", 0},
		{"table a t=.", nested, "t\n0\n12\n\"\"\n", "1:12: warning: an element inside", 1},
		{"table a t=. --jobs 2", nested, "t\n0\n12\n\"\"\n", "inside", 1},
		{"table /r/a t=.", nested, "t\n0\n12\n\"\"\n", "warning", 0},
		{"table a t=.", "<?xml version='1.0' encoding='latin1'?><a>\x93\x94</a>", "t\n\u0093\u0094\n", "windows-1252; to get past this, use --encoding", 1},
	} {
		t.Run(c.line, func(t *testing.T) {
			is := is.New(t)
			result, stdout, stderr := call(c.doc, strings.Fields(c.line)...)
			is.Equal(result, diag.Good)
			is.Equal(stdout, c.want)
			is.Equal(strings.Count(stderr, c.says), c.times)
		})
	}
}

func TestFormulaGuard(t *testing.T) {
	for guarded, values := range map[bool][]string{
		false: {"-", "+", "-1", "-1,50", "-1.234,5", "+1e-3", "-5%", "-.5", "a=1"},
		true:  {"-1+cmd", "-1-2", "=1", "=", "@SUM(A1)", "@1", "+A1", "-e5", "-1e", "-,", "\t1", "\r1", "--1"},
	} {
		for _, value := range values {
			_, stdout, _ := call("<a>"+strings.ReplaceAll(value, "\r", "&#13;")+"</a>", "table", "a", "v=.")
			if strings.Contains(stdout, "'"+value) != guarded {
				t.Errorf("%q gives %q", value, stdout)
			}
		}
	}
}

func TestMembersThatCannotBePicked(t *testing.T) {
	is := is.New(t)
	var archive strings.Builder
	w := zip.NewWriter(&archive)
	const deflate64 = 9
	_, err := w.CreateRaw(&zip.FileHeader{Name: "odd.xml", Method: deflate64})
	is.NoErr(err)
	for i := range 500 {
		member, err := w.Create(fmt.Sprint(i, ".xml"))
		is.NoErr(err)
		_, err = io.WriteString(member, "<a>")
		is.NoErr(err)
	}
	is.NoErr(w.Close())

	result, _, stderr := call(archive.String(), "check", "--member", "[a")
	is.True(result == diag.UsageError && strings.Contains(stderr, "pattern"))
	_, _, stderr = call(archive.String(), "check")
	is.True(strings.Count(stderr, "\n") < 30 && strings.Contains(stderr, "481 more"))
	result, _, stderr = call(archive.String(), "check", "--member", "*.xml")
	is.True(result == diag.UsageError && strings.Contains(stderr, "odd.xml") && strings.Contains(stderr, "499.xml:1:"))
}
