package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func call(stdin string, args ...string) (result diag.Status, stdout, stderr string) {
	var out, diagnostics strings.Builder
	result = Run(args, strings.NewReader(stdin), &out, &diagnostics)
	return result, out.String(), diagnostics.String()
}

func declarations(n int) (all string) {
	for i := range n {
		all += fmt.Sprintf(" xmlns:p%d='u'", i)
	}
	return all
}

func TestGoldenOutput(t *testing.T) {
	t.Chdir(xmltest.Testdata(""))
	for golden, line := range map[string]string{
		"events.txt":      "events library.xml",
		"events.jsonl":    "events library.xml --json --valid",
		"count.txt":       "count library.xml dump.xml.bz2",
		"canon.txt":       "canon library.xml",
		"records.txt":     "records book library.xml",
		"records.jsonl":   "--json records /osm/node map.osm",
		"diagnostics.txt": "check --valid --dtd ../examples/validate/order.dtd order.xml gone.xml broken.xml",
	} {
		t.Run(golden, func(t *testing.T) {
			_, stdout, stderr := call("", strings.Fields(line)...)
			xmltest.Golden(t, golden, stdout+stderr)
		})
	}
}

func TestStatusAndDiagnostics(t *testing.T) {
	t.Chdir(xmltest.Testdata(""))
	for _, c := range []struct {
		line, stdin string
		want        diag.Status
		says        string
	}{
		{"check", "<a/>", diag.Good, ""},
		{"check -", "<a>", diag.Malformed, "<stdin>:1:4: "},
		{"check -- --valid", "", diag.UsageError, "cannot read --valid"},
		{"check .", "", diag.UsageError, "--member"},
		{"check", "\x1f\x8b\x08junk", diag.UsageError, "cannot read <stdin>"},
		{"", "", diag.UsageError, "expected a verb"},
		{"lint", "", diag.UsageError, "unknown verb"},
		{"check --colour", "", diag.UsageError, "colour"},
		{"check --repair every", "", diag.UsageError, "bad-bytes"},
		{"check --repair all", "<p:a>&</p:a>", diag.Good, "warning"},
		{"tabel", "", diag.UsageError, "table"},
		{"check --json", "", diag.UsageError, "check has no flag --json"},
		{"check --jobs -1", "", diag.UsageError, "at least 1"},
		{"check --dtd", "", diag.UsageError, "needs an argument"},
		{"check --multi --fragment", "", diag.UsageError, "cannot be combined"},
		{"check --valdi", "", diag.UsageError, "--valid"},
		{"table a", "", diag.UsageError, "needs a column"},
		{"table a x=@k x=@l", "", diag.UsageError, "two columns"},
		{"table a x=b", "<a/>", diag.Good, "never matched"},
		{"table a x=b", "<a><b/><b/></a>", diag.Good, "x+="},
		{"records a --json --compact", "<a>x<b/>y</a>", diag.Good, "order"},
		{"records a --json --compact --max-output 2", "<r" + declarations(3000) + ">" + strings.Repeat("<a/>", 3000), diag.Malformed, "--max-output"},
		{"paths --max-paths 2", "<a><b/><c/></a>", diag.Malformed, "--max-paths"},
		{"records a --max-output 2", `<r xmlns="` + strings.Repeat("u", 99_999) + `">` + strings.Repeat("<a/>", 999), diag.Malformed, "--max-output"},
		{"check --encoding x-moon", "", diag.UsageError, "unknown encoding"},
		{"check --max-depth 0", "", diag.UsageError, "whole number"},
		{"check --catalog gone.xml", "", diag.UsageError, "--catalog"},
		{"check --dtd gone.dtd", "", diag.UsageError, "gone.dtd"},
		{"check --dtd order.xml", "", diag.Malformed, "order.xml:1:1"},
		{"records", "", diag.UsageError, "PATH"},
		{"records a[last()]", "<a/>", diag.UsageError, "bad path"},
		{"table a t=../t", "<r><a/><t/></r>", diag.Good, `1:8: warning: "../t" matches here, after a record`},
		{"records b", "<a/>", diag.Good, "<stdin>: warning: no element matches b"},
		{"check -q", "", diag.UsageError, "check has no flag -q\n"},
		{"table --zzzzzz", "", diag.UsageError, "table has no flag --zzzzzz\n"},
		{"check --vaild", "", diag.UsageError, "did you mean --valid?"},
		{"chekc", "", diag.UsageError, "did you mean check?"},
		{"0", "", diag.UsageError, "unknown verb \"0\"\n"},
		{"check", "<?xml version='1.0' encoding='IBM500'?><a/>", diag.Malformed, "with iconv for example\n"},
		{"check", "<?xml version='1.0' encoding='UFT-8'?><a/>", diag.Malformed, "--encoding"},
		{"records a", `<!DOCTYPE a SYSTEM "a"><a>&e;</a>`, diag.Good, "use --external"},
		{"records b --valid", "<b/>", diag.Invalid, "use --dtd"},
		{"check --valid order.xml library.xml", "", diag.Invalid, "no DOCTYPE"},
		{"check --valid order.xml broken.xml", "", diag.Malformed, "broken.xml"},
		{"check --valid --max-errors 2", "<!DOCTYPE a [<!ELEMENT a ANY>]><a><b/><b/><b/></a>", diag.Invalid, "1 more validity errors"},
		{"check --max-errors 1K", "<a/>", diag.Good, ""},
		{"check --repair bare-ampersand", "<a>" + strings.Repeat("& ", 150) + "</a>", diag.Good, "50 more warnings"},
		{"check --max-name-size 1K", "<" + strings.Repeat("a", 1025) + "/>", diag.Malformed, "1024 bytes; raise it with --max-name-size"},
		{"events --max-token-size 9", "<a>0123456789</a>", diag.Malformed, "raise it with --max-token-size\n"},
		{"check --no-doctype", "<!DOCTYPE a><a/>", diag.Malformed, "DOCTYPE"},
		{"check", "<a>\xff</a>", diag.Malformed, "--encoding NAME or --repair bad-bytes"},
	} {
		t.Run(c.line, func(t *testing.T) {
			is := is.New(t)
			got, _, stderr := call(c.stdin, strings.Fields(c.line)...)
			is.Equal(got, c.want)
			if !strings.Contains(stderr, c.says) || c.says == "" && stderr != "" || strings.Contains(stderr, "sax.") {
				t.Fatalf("said %q, want %q", stderr, c.says)
			}
		})
	}
}

func TestHelp(t *testing.T) {
	is := is.New(t)
	_, general, _ := call("", "--help")
	is.True(strings.Contains(general, "--max-depth N"))
	for _, verb := range allVerbs() {
		is.True(strings.Contains(general, verb.Summary))
		for _, args := range [][]string{{verb.Name, "x", "--help"}, {"-h", verb.Name}, {"help", verb.Name}} {
			result, page, _ := call("", args...)
			is.True(result == diag.Good && strings.Contains(page, "  saxifrage "+verb.Name+" "))
		}
	}
	_, version, _ := call("", "check", "-version")
	is.True(strings.HasPrefix(version, "saxifrage "))
}

func TestFlagsStandAnywhere(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"help", "x=y", "--json", "a,b"} {
		is.New(t).NoErr(os.WriteFile(name, []byte("<a>1</a>"), 0o600))
	}
	for _, line := range []string{
		"-json table a v=. help", "table a -json v=. help", "--jobs 2 table a v=. help --json=true", "table --json a v=. -- x=y",
		"table --json a v=. ./x=y", "table --json --raw=false a v=. -- --json", "--max-depth=1k --json table a v=. a,b",
	} {
		_, stdout, stderr := call("", strings.Fields(line)...)
		if stdout+stderr != `{"v":"1"}`+"\n" {
			t.Errorf("%s gives %q", line, stdout+stderr)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const doc = "<?xml version='1.1'?><!DOCTYPE a [<!ENTITY e '&#27;\n'>]><a xmlns='&#27;' k='\"&#x9B;'>&e;\\\u202e\U000E0001</a>"
	for _, line := range []string{"events", "events --json", "records a --json"} {
		is := is.New(t)
		result, stdout, _ := call(doc, strings.Fields(line)...)
		is.True(result == diag.Good && !strings.ContainsAny(stdout, "\x1b\u009b\u202e"))
		for record := range strings.Lines(stdout) {
			is.Equal(json.Valid([]byte(record)), strings.Contains(line, "json"))
		}
	}
}

func TestClosedPipeIsQuiet(t *testing.T) {
	is := is.New(t)
	r, w, err := os.Pipe()
	is.NoErr(errors.Join(err, r.Close()))
	var stderr strings.Builder
	is.Equal(Run([]string{"events"}, strings.NewReader("<a>"+strings.Repeat("<b/>", 99_999)), w, &stderr), diag.Good)
	is.Equal(stderr.String(), "")
	is.NoErr(w.Close())
}

func TestCanonicalOutputsOfTheSuite(t *testing.T) {
	for _, c := range xmltest.Suite(t) {
		if c.Output == "" || c.Type != "valid" && c.Type != "invalid" {
			continue
		}
		t.Run(c.ID, func(t *testing.T) {
			args := []string{"canon", "--root", c.Root, c.Path}
			if c.NoNamespaces {
				args = append(args, "--no-namespaces")
			}
			want, err := os.ReadFile(c.Output)
			is.New(t).NoErr(err)
			_, got, _ := call("", args...)
			is.New(t).Equal(got, string(want))
		})
	}
}

func TestCatalogFromTheEnvironment(t *testing.T) {
	catalog := filepath.Join(t.TempDir(), "catalog.xml")
	is.New(t).NoErr(os.WriteFile(catalog, []byte(`<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
		<public publicId="p" uri="`+filepath.ToSlash(xmltest.Testdata("../examples/validate/order.dtd"))+`"/></catalog>`), 0o600))
	t.Setenv("XML_CATALOG_FILES", catalog)
	_, stdout, _ := call(`<!DOCTYPE item PUBLIC "p" "https://dtd.invalid/"><item sku="1"/>`, "canon", "--valid")
	is.New(t).Equal(stdout, `<item size="small" sku="1"></item>`)
}

func TestSuppliedDTDReadsBesideItself(t *testing.T) {
	is := is.New(t)
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"lib/a.dtd": `<!ELEMENT a ANY><!ENTITY g SYSTEM "g.ent"><!ENTITY % more "IGNORE"><![%more;[<!ENTITY % m SYSTEM "m.ent">%m;]]>`,
		"lib/g.ent": "1", "lib/m.ent": `<!ENTITY h "2">`, "at-10:30/own.ent": "3",
		"at-10:30/good.xml": `<!DOCTYPE a [<!ENTITY % more "INCLUDE"><!ENTITY own SYSTEM "own.ent">]><a>&g;&h;&own;</a>`,
		"at-10:30/nosy.xml": `<!DOCTYPE a [<!ENTITY e SYSTEM "../lib/g.ent">]><a>&e;</a>`,
	} {
		is.NoErr(errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(content), 0o600)))
	}
	_, stdout, stderr := call("", "canon", "--valid", "--dtd", "lib/a.dtd", "at-10:30/good.xml")
	is.Equal(stdout+stderr, "<a>123</a>")
	result, _, _ := call("", "check", "--valid", "--dtd", "lib/a.dtd", "at-10:30/nosy.xml")
	is.Equal(result, diag.Malformed)
}
