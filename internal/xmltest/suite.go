package xmltest

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Folder returns the folder that an environment variable names. Without it, the test is skipped,
// or fails if XMLTEST_NO_SKIP is set, as it is in CI.
func Folder(t testing.TB, variable string) string {
	t.Helper()
	folder := os.Getenv(variable)
	if folder == "" && os.Getenv("XMLTEST_NO_SKIP") != "" {
		t.Fatalf("%s is not set", variable)
	}
	if folder == "" {
		t.Skipf("%s is not set", variable)
	}
	return folder
}

// Program returns the path of a program that the test needs. Without it, the test goes as with Folder.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("XMLTEST_NO_SKIP") != "" {
		t.Fatal(err)
	}
	if err != nil {
		t.Skip(err)
	}
	return path
}

// A Case is one test of the W3C XML Conformance Test Suite.
type Case struct {
	ID, Type     string
	Path, Output string // Output is empty if the suite gives none
	Document     string
	HasEntities  bool

	NoNamespaces, LegacyNames bool
	Root                      string
}

// Options returns those that the case asks for, with external entities read or not.
func (c Case) Options(external bool, more ...sax.Option) []sax.Option {
	more = append(more, sax.SystemID(c.Path))
	if c.NoNamespaces {
		more = append(more, sax.NoNamespaces())
	}
	if c.LegacyNames {
		more = append(more, sax.LegacyNames())
	}
	if external {
		more = append(more, sax.Resolver(entities.Dir(c.Root)))
	}
	return more
}

// Suite returns the cases in the folder that XMLCONF names.
func Suite(t testing.TB) (cases []Case) {
	t.Helper()
	root := Folder(t, "XMLCONF")
	var locator handler.Locator
	add := func(e *handler.Element) error {
		if e.Name.Local != "TEST" {
			return nil
		}
		attr := func(name string) string {
			value, _ := e.Attr("", name)
			return string(value)
		}
		// The index's xml:base is wrong in one place, so paths are taken from the file that lists them.
		at, _ := locator.Span()
		c := Case{
			ID: attr("ID"), Type: attr("TYPE"), Path: filepath.Join(filepath.Dir(at.SystemID), attr("URI")), Root: root,
			HasEntities: attr("ENTITIES") != "none", NoNamespaces: attr("NAMESPACE") == "no",
			LegacyNames: attr("EDITION") != "" && !slices.Contains(strings.Fields(attr("EDITION")), "5"),
		}
		if attr("OUTPUT") != "" {
			c.Output = filepath.Join(filepath.Dir(at.SystemID), attr("OUTPUT"))
		}
		document, err := os.ReadFile(c.Path)
		c.Document = string(document)
		cases = append(cases, c)
		return err
	}
	h := &handler.Funcs{OnLocator: func(l handler.Locator) { locator = l }, OnStartElement: add}
	if err := sax.ParseFile(filepath.Join(root, "xmlconf.xml"), h, sax.Resolver(entities.Dir(root))); err != nil || len(cases) == 0 {
		t.Fatalf("reading the suite's index: %d cases, %v", len(cases), err)
	}
	return cases
}
