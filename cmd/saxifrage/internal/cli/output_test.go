package cli

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
)

func TestCSVQuotesACarriageReturn(t *testing.T) {
	_, stdout, _ := call("<a>x&#13;y</a>", "table", "a", "v=.")
	is.New(t).Equal(stdout, "v\n\"x\ry\"\n")
}

func TestBarAmongJoinedValuesGetsAWarning(t *testing.T) {
	_, stdout, stderr := call("<a><b>x|y</b><b>z</b></a>", "table", "a", "v+=b")
	is.New(t).True(stdout == "v\nx|y|z\n" && strings.Contains(stderr, `column v has a "|"`))
}

// A liveInput gives one part a read, and notes what has been printed by then.
type liveInput struct {
	parts   []string
	stdout  *strings.Builder
	printed []string
}

func (in *liveInput) Read(b []byte) (int, error) {
	in.printed = append(in.printed, in.stdout.String())
	if len(in.parts) == 0 {
		return 0, io.EOF
	}
	n := copy(b, in.parts[0])
	in.parts = in.parts[1:]
	return n, nil
}

func TestOutputDoesNotWaitForMoreInput(t *testing.T) {
	in := &liveInput{parts: []string{"<r><a>1</a>", "<a>2</a>", "</r>"}, stdout: new(strings.Builder)}
	is.New(t).Equal(Run([]string{"records", "/r/a"}, in, in.stdout, io.Discard), diag.Good)
	is.New(t).Equal(in.printed[:3], []string{"", "<a>1</a>\n", "<a>1</a>\n<a>2</a>\n"})
}

func TestColonInAFileNameIsNoScheme(t *testing.T) {
	t.Chdir(t.TempDir())
	is.New(t).NoErr(os.Mkdir("note:1", 0o700))
	is.New(t).NoErr(os.WriteFile("note:1/e.ent", []byte("text"), 0o600))
	is.New(t).NoErr(os.WriteFile("note:1/a.xml", []byte(`<!DOCTYPE a [<!ENTITY e SYSTEM "e.ent">]><a>&e;</a>`), 0o600))
	_, stdout, stderr := call("", "canon", "--root", ".", "note:1/a.xml")
	is.New(t).Equal(stdout+stderr, "<a>text</a>")
}

func TestAnEntityCountsAsInputOnlyOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	is.New(t).NoErr(os.WriteFile("e.ent", []byte("<!--"+strings.Repeat("x", 1<<20)+"-->"), 0o600))
	doc := `<!DOCTYPE a [<!ENTITY e SYSTEM "e.ent">]><a>` + strings.Repeat("&e;", 70) + "</a>"
	var stderr strings.Builder
	is.New(t).Equal(Run([]string{"format", "--external", "--max-output", "2"}, strings.NewReader(doc), io.Discard, &stderr), diag.Malformed)
	is.New(t).True(strings.Contains(stderr.String(), "--max-output"))
}

func TestKeepGoing(t *testing.T) {
	const declaration = "<?xml version='1.0'?>"
	const stream = declaration + "<a>1</a>" + declaration + "<a><b>&</a>" + declaration + "<a>3</a>" + declaration + "<a>"
	for line, wantEnd := range map[string]string{
		"table /a v=.": "v\n1\n3\n", "records /a --jobs 2": "<a>1</a>\n<a>3</a>\n", "format": "<a>3</a>\n", "canon": "<a>3</a><a>",
		"paths": "4\t/a\n1\t/a/b\n", "count": "5 0 0 2\n", "check": "",
	} {
		t.Run(line, func(t *testing.T) {
			is := is.New(t)
			result, stdout, stderr := call(stream, append(strings.Fields(line), "--multi", "--keep-going")...)
			is.Equal(result, diag.Malformed)
			is.True(strings.HasSuffix(stdout, wantEnd))
			is.Equal(strings.Count(stderr, "<stdin>:1:"), 2)
			is.Equal(strings.Count(stderr, "no XML declaration follows"), 1)
		})
	}
	result, stdout, _ := call("<a/>", "count", "--keep-going", "gone.xml", "-")
	is.New(t).True(result == diag.UsageError && stdout == "1 0 0 0\n")
}

func TestTrimmedSpaceCountsAsOutput(t *testing.T) {
	doc := "<r><t>" + strings.Repeat(" ", 1<<20) + "</t>" + strings.Repeat("<x/>", 70) + "</r>"
	for _, format := range []string{"--json=false", "--json"} {
		status, _, stderr := call(doc, "table", "--trim", "--max-output", "2", format, "//x", "t=../t")
		is.New(t).Equal(status, diag.Malformed)
		is.New(t).True(strings.Contains(stderr, "--max-output"))
	}
}

type byteCount int

func (c *byteCount) Write(b []byte) (int, error) {
	*c += byteCount(len(b))
	return len(b), nil
}

func TestALaterFilesOutputDoesNotCutAnEarlierFileShort(t *testing.T) {
	is := is.New(t)
	t.Chdir(t.TempDir())
	// The first file prints 62 MiB, just under the limit. The second passes the limit.
	doc := `<r xmlns="` + strings.Repeat("u", 1<<20) + `">` + strings.Repeat("<a/>", 62) + "</r>"
	is.NoErr(os.WriteFile("first.xml", []byte(doc), 0o600))
	is.NoErr(os.WriteFile("second.xml", []byte(doc), 0o600))
	var printed [2]byteCount
	for i, jobs := range []string{"1", "2"} {
		var stderr strings.Builder
		status := Run([]string{"records", "//a", "--max-output", "2", "--jobs", jobs, "first.xml", "second.xml"}, nil, &printed[i], &stderr)
		is.Equal(status, diag.Malformed)
		is.True(strings.HasPrefix(stderr.String(), "second.xml: the output exceeds"))
	}
	is.Equal(printed[0], printed[1])
}
