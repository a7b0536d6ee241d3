package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func call(stdin string, args ...string) (result status, stdout, stderr string) {
	var out, diagnostics strings.Builder
	result = run(args, strings.NewReader(stdin), &out, &diagnostics)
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
		want        status
		says        string
	}{
		{"check", "<a/>", good, ""},
		{"check -", "<a>", malformed, "<stdin>:1:4: "},
		{"check -- --valid", "", wrongCall, "cannot read --valid"},
		{"check .", "", wrongCall, "cannot read ."},
		{"check", "\x1f\x8b\x08junk", wrongCall, "cannot read <stdin>"},
		{"", "", wrongCall, "expected a verb"},
		{"lint", "", wrongCall, "unknown verb"},
		{"check --colour", "", wrongCall, "colour"},
		{"check --repair every", "", wrongCall, "bad-bytes"},
		{"check --repair all", "<p:a>&</p:a>", good, "warning"},
		{"tabel", "", wrongCall, "table"},
		{"check --valdi", "", wrongCall, "--valid"},
		{"table a", "", wrongCall, "needs a column"},
		{"table a x=@k x=@l", "", wrongCall, "two columns"},
		{"table a x=b", "<a/>", good, "never matched"},
		{"table a x=b", "<a><b/><b/></a>", good, "x+="},
		{"records a --json --compact", "<a>x<b/>y</a>", good, "order"},
		{"records a --json --compact --max-output 2", "<r" + declarations(3000) + ">" + strings.Repeat("<a/>", 3000), malformed, "--max-output"},
		{"paths --max-paths 2", "<a><b/><c/></a>", malformed, "--max-paths"},
		{"records a --max-output 2", `<r xmlns="` + strings.Repeat("u", 99_999) + `">` + strings.Repeat("<a/>", 999), malformed, "--max-output"},
		{"check --encoding x-moon", "", wrongCall, "unknown encoding"},
		{"check --max-depth 0", "", wrongCall, "whole number"},
		{"check --catalog gone.xml", "", wrongCall, "--catalog"},
		{"check --dtd gone.dtd", "", wrongCall, "gone.dtd"},
		{"check --dtd order.xml", "", malformed, "order.xml:1:1"},
		{"records", "", wrongCall, "PATH"},
		{"records a[1]", "<a/>", wrongCall, "bad path"},
		{"records b", "<a/>", good, "no element matches"},
		{"records a", `<!DOCTYPE a SYSTEM "a"><a>&e;</a>`, good, "use --external"},
		{"records b --valid", "<b/>", invalid, "use --dtd"},
		{"check --valid order.xml library.xml", "", invalid, "no DOCTYPE"},
		{"check --valid order.xml broken.xml", "", malformed, "broken.xml"},
		{"check --valid --max-errors 2", "<!DOCTYPE a [<!ELEMENT a ANY>]><a><b/><b/><b/></a>", invalid, "1 more validity errors"},
		{"check --max-errors 1K", "<a/>", good, ""},
		{"check --repair bare-ampersand", "<a>" + strings.Repeat("& ", 150) + "</a>", good, "50 more warnings"},
		{"check --max-name-size 1K", "<" + strings.Repeat("a", 1025) + "/>", malformed, "1024 bytes; raise it with --max-name-size"},
		{"events --max-token-size 9", "<a>0123456789</a>", malformed, "raise it with --max-token-size\n"},
		{"check --no-doctype", "<!DOCTYPE a><a/>", malformed, "DOCTYPE"},
		{"check", "<a>\xff</a>", malformed, "--encoding NAME or --repair bad-bytes"},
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

func TestHelpHasEveryFlag(t *testing.T) {
	_, pages, _ := call("", "--help")
	for verb := range strings.FieldsSeq("paths table records format check count events canon") {
		result, page, _ := call("", verb, "--help")
		is.New(t).True(result == good && strings.Contains(page, "\n  saxifrage "+verb+" "))
		pages += page
	}
	new(settings).flagSet().VisitAll(func(f *flag.Flag) {
		if f.Name != "h" && !strings.Contains(pages, "\n  --"+f.Name+" ") {
			t.Errorf("no page has --%s", f.Name)
		}
	})
	_, version, _ := call("", "--version")
	is.New(t).True(strings.HasPrefix(version, "saxifrage "))
}

func TestUsersTextStaysText(t *testing.T) {
	const doc = "<?xml version='1.1'?><!DOCTYPE a [<!ENTITY e '&#27;\n'>]><a xmlns='&#27;' k='\"&#x9B;'>&e;\\\u202e\U000E0001</a>"
	for _, line := range []string{"events", "events --json", "records a --json"} {
		is := is.New(t)
		result, stdout, _ := call(doc, strings.Fields(line)...)
		is.True(result == good && !strings.ContainsAny(stdout, "\x1b\u009b\u202e"))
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
	is.Equal(run([]string{"events"}, strings.NewReader("<a>"+strings.Repeat("<b/>", 99_999)), w, &stderr), good)
	is.Equal(stderr.String(), "")
	is.NoErr(w.Close())
}

func TestProgress(t *testing.T) {
	var stderr strings.Builder
	r := &reporter{to: &stderr, progress: progressLine{enabled: true, due: time.Now().Add(-time.Hour)}}
	r.showProgress("dir/big.xml", 25e6, 100e6)
	r.hideProgress()
	is.New(t).Equal(stderr.String(), eraseLine+"big.xml: 25 MB of 100 (25%)"+eraseLine)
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
	is.Equal(result, malformed)
}
