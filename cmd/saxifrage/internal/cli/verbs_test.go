package cli

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/output"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestVerbs(t *testing.T) {
	const doc = `<r id="r" xmlns:p="u"><a k='=1+1'><b>1</b><b>"2"</b></a> <a k="-1.5" >x<p:c/></a></r>`
	for line, want := range map[string]string{
		"table a k=@k b+=b up=../@id":                      "k,b,up\n'=1+1,\"1|\"\"2\"\"\",r\n-1.5,,r\n",
		"table a k=@k --keep-formulas":                     "k\n=1+1\n-1.5\n",
		"table a[2] f=file() l=line() n=*/name() t=text()": "f,l,n,t\n<stdin>,1,p:c,x\n",
		"table a[@k!='=1+1'] b+=../a/b":                    "b\n\"1|\"\"2\"\"\"\n",
		"records b[.='1']":                                 `<b xmlns:p="u">1</b>` + "\n",
		"table a b=b":                                      "b\n1\n\"\"\n",
		"table a b=b all+=b --json":                        `{"b":"1","all":["1","\"2\""]}` + "\n" + `{"b":null,"all":[]}` + "\n",
		"paths":                                            "1\t/r\n1\t/r/@id\n2\t/r/a\n2\t/r/a/@k\n2\t/r/a/b\n1\t/r/a/p:c\n",
		"records a --raw":                                  `<a k='=1+1'><b>1</b><b>"2"</b></a>` + "\n" + `<a k="-1.5" >x<p:c/></a>` + "\n",
		"records a --json --compact":                       `{"a":{"@k":"=1+1","b":["1","\"2\""]}}` + "\n" + `{"a":{"@k":"-1.5","p:c":null,"#text":"x"}}` + "\n",
		"records p:c --json --compact --list x":            `{"p:c":null}` + "\n",
	} {
		t.Run(line, func(t *testing.T) {
			result, stdout, _ := call(doc, strings.Fields(line)...)
			is.New(t).Equal(result, diag.Good)
			is.New(t).Equal(stdout, want)
		})
	}
}

func TestRecordThatFailsPrintsNothing(t *testing.T) {
	doc := "<r><a>1</a><a>" + strings.Repeat("<b>text</b>", 30_000) + "</x>"
	for _, line := range []string{"records a", "records a --raw", "records a --json", "records a --json --compact", "table a --json t=."} {
		result, stdout, _ := call(doc, strings.Fields(line)...)
		is.New(t).True(result == diag.Malformed && strings.Count(stdout, "\n") == 1 && strings.HasSuffix(stdout, "\n"))
	}
}

func TestFormatMendsAndIndents(t *testing.T) {
	_, stdout, _ := call("junk<a><b>x & <i>y</i></b><!-- -- --><c/></a>\x00", "format", "--repair", "all")
	is.New(t).Equal(stdout, "<a>\n  <b>x &amp; <i>y</i></b>\n  <!-- - - -->\n  <c/>\n</a>\n")
}

func TestFormatChangesNoWordOfTheCorpus(t *testing.T) {
	xmltest.Corpus(t, func(t *testing.T, doc []byte) {
		result, formatted, _ := call(string(doc), "format")
		is.New(t).Equal(result, diag.Good)
		texts := func(doc string) (all []string) {
			for e, err := range sax.NewReader(strings.NewReader(doc)).All() {
				is.New(t).NoErr(err)
				if e.Kind == handler.KindCharacters && len(bytes.TrimSpace(e.Text)) > 0 {
					all = append(all, string(e.Text))
				}
			}
			return all
		}
		is.New(t).Equal(xmltest.Diff(texts(formatted), texts(string(doc))), "")
	})
}

// linesButOfJobs leaves out the one warning that only --jobs can give.
func linesButOfJobs(text string) []string {
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.Contains(line, "despite --jobs") })
}

func TestJobsSayWhyTheyDidNotHelp(t *testing.T) {
	const why = "<stdin>: warning: 100% was parsed on one core, despite --jobs: "
	large := "<r><a>" + strings.Repeat("<b>some text</b>", 100_000) + "</a></r>"
	for _, c := range []struct{ doc, line, want string }{
		{large, "records a --jobs 2", why + "a long record cannot be divided; try a path to the elements inside it\n"},
		{large, "records b --jobs 2", ""},
		{large, "records a", ""},
		{"<r><a/></r>", "records a --jobs 2", ""},
	} {
		result, _, stderr := call(c.doc, strings.Fields(c.line)...)
		is.New(t).Equal(result, diag.Status(0))
		is.New(t).Equal(stderr, c.want)
	}
}

func TestJobsChangeNoByte(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 13))
	doc := xmltest.RandomRecords(random, "UTF-8", 25_000)
	cut := strings.LastIndex(doc, "<row id='24000'")
	doc = doc[:cut] + "<row>" + strings.Repeat("long & ", 20_000) + "</row>" + doc[cut:len(doc)-500]
	for _, line := range []string{"records row", "records row --raw", "records row --json", "records row --json --compact", "table row id=@id t+=. g=../@id", "table group/row[b] id=@id first=../row/@id"} {
		run := func(jobs string) []string {
			var both strings.Builder
			result := Run(append(strings.Fields(line), "--repair", "bare-ampersand", "--jobs", jobs), strings.NewReader(doc), &both, &both)
			is.New(t).Equal(result, diag.Malformed)
			return linesButOfJobs(both.String())
		}
		is.New(t).Equal(xmltest.Diff(run("3"), run("1")), "")
	}
}

func TestTheManualsWalkFromADumpToCSV(t *testing.T) {
	t.Chdir(xmltest.Testdata(""))
	page, err := os.ReadFile("../docs/command.md")
	is.New(t).NoErr(err)
	var transcript strings.Builder
	for line := range strings.Lines(string(page)) {
		if arguments, ok := strings.CutPrefix(line, "$ saxifrage "); ok {
			_, stdout, stderr := call("", strings.Fields(arguments)...)
			transcript.WriteString(line + stdout + stderr)
		}
	}
	is.New(t).Equal(strings.Count(transcript.String(), "$ saxifrage "), 3)
	is.New(t).True(strings.Contains(string(page), transcript.String()))
}

// From the 33rd name on, an element's children are grouped in another way.
func TestCompactGroupsChildrenOfManyNames(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 13))
	var doc, want strings.Builder
	for _, names := range []int{40, 500, 5, 40} {
		var order []string
		values := map[string][]string{}
		doc.WriteString("<a>")
		for i := range 2 * names {
			name := fmt.Sprintf("p:n%d", random.IntN(names))
			text := strings.Repeat(fmt.Sprint(i), 1+random.IntN(2)*random.IntN(1000))
			fmt.Fprintf(&doc, "<%s>%s</%[1]s>", name, text)
			if values[name] == nil {
				order = append(order, name)
			}
			values[name] = append(values[name], strconv.Quote(text))
		}
		doc.WriteString("<z/></a>")
		want.WriteString(`{"a":{`)
		for _, name := range order {
			value := strings.Join(values[name], ",")
			if len(values[name]) > 1 {
				value = "[" + value + "]"
			}
			fmt.Fprintf(&want, "%q:%s,", name, value)
		}
		want.WriteString(`"z":[null]}}` + "\n")
	}
	_, stdout, _ := call("<r xmlns:p='u'>"+doc.String()+"</r>", "records", "a", "--json", "--compact", "--list", "z")
	is.New(t).Equal(xmltest.Diff(strings.Split(stdout, ","), strings.Split(want.String(), ",")), "")
}

func TestCompactStripsTextAsPythonDoes(t *testing.T) {
	for _, c := range []struct{ content, want string }{
		{"\n  word \n", `"word"`},
		{"\n\t\u00a0é\u2003\u0085", `"é"`},
		{"one <!-- --> <!-- --> two", `"one   two"`},
		{"\n \t", `null`},
	} {
		_, stdout, _ := call("<a>"+c.content+"</a>", "records", "/a", "--json", "--compact")
		is.New(t).Equal(stdout, `{"a":`+c.want+"}\n")
	}
}

func TestCSVQuotesACommaWhereverItStands(t *testing.T) {
	for size := range 26 {
		for at := range size + 1 {
			value := strings.Repeat("x", at) + "," + strings.Repeat("x", size-at)
			_, stdout, _ := call("<a>"+value+"</a>", "table", "/a", "v=.")
			is.New(t).Equal(stdout, "v\n\""+value+"\"\n")
		}
	}
}

// Declarations count towards the limit, but are not printed. That must not cost a line that was let through.
func TestOutputLimitLeavesWholeLines(t *testing.T) {
	const line = `{"a":null}` + "\n"
	const declared = 1000
	const recordCost = declared*16 + len(line)
	const linesBelowLimit = output.LimitStart / recordCost
	doc := "<r" + declarations(declared) + ">" + strings.Repeat("<a/>", 9000) + "</r>"
	for _, jobs := range []string{"1", "2"} {
		is := is.New(t)
		status, stdout, _ := call(doc, "records", "a", "--json", "--compact", "--jobs", jobs)
		is.Equal(status, diag.Malformed)
		is.True(len(stdout) > linesBelowLimit*len(line))
		is.Equal(strings.ReplaceAll(stdout, line, ""), "")
	}
}

func TestTrim(t *testing.T) {
	for line, want := range map[string]string{
		"table --trim a one=b all+=b":        "one,all\nx y,x y||-1\n",
		"table --trim a one=b[3]":            "one\n-1\n",
		"table --trim --json a one=b all+=b": `{"one":"x y","all":["x y","","-1"]}` + "\n",
	} {
		_, stdout, _ := call("<a><b>\n x y\t</b><b> </b><b>\t-1</b></a>", strings.Fields(line)...)
		is.New(t).Equal(stdout, want)
	}
}
