package apitest

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"
)

const module = "github.com/saxifrage-xml/saxifrage/"

// layers lists the folders from the bottom up. A package may import those of its own layer and below.
var layers = []string{
	"internal/text", "lexer", "entities", "dtdevents", "internal/dtd", "handler", "internal/events", "internal/xpath", "internal/engine",
	"internal/cursor", "internal/bind/tags", "internal/bind/encode", "handler/filter", "handler/writer", "internal/bind", "xml",
	"handler/stdxml", "handler/tree", "handler/flat", "handler/records",
	"sax", "sax/schema", "sax/parallel", "internal/ranges", "internal/verbatim", "sax/edit",
	"internal/bzip2", "sax/input",
	"internal/xmltest", "internal/apitest", "docs", "cmd", "examples",
}

func layerOf(name string) int {
	for ; name != "."; name = path.Dir(name) {
		if i := slices.Index(layers, name); i >= 0 {
			return i
		}
	}
	return -1
}

// The command and the examples use the library as any program would, with two exceptions. The command
// shares package quote, so that text is escaped for a terminal in one way. Its package extract needs the
// input's own bytes.
func isHiddenFrom(program, name string) bool {
	return strings.HasPrefix(name, "internal/") && name != "internal/text/quote" && program != "cmd/saxifrage/internal/extract"
}

func TestTheParserAndHandlersImportOnlyTextAndSys(t *testing.T) {
	modules := list(t, "{{with .Module}}{{.Path}}{{end}}", "-deps", module+"sax", module+"sax/parallel", module+"sax/schema", module+"xml", module+"handler/...")
	slices.Sort(modules)
	modules = slices.DeleteFunc(slices.Compact(modules), func(name string) bool { return name == "" })
	is.New(t).Equal(modules, []string{strings.TrimSuffix(module, "/"), "golang.org/x/sys", "golang.org/x/text"})
}

func TestSchemaStandsOnThePublicAPI(t *testing.T) {
	for _, name := range strings.Fields(strings.Join(list(t, `{{join .Imports " "}}`, module+"sax/schema/..."), " ")) {
		if folder, isInternal := strings.CutPrefix(name, module+"internal/"); isInternal && folder != "text/chars" && folder != "text/quote" {
			t.Errorf("sax/schema may not import %s", name)
		}
	}
}

func TestImportsRunOneWay(t *testing.T) {
	for _, line := range list(t, `{{.ImportPath}} {{join .Imports " "}}`, module+"...") {
		names := strings.Fields(line)
		importer := strings.TrimPrefix(names[0], module)
		if layerOf(importer) < 0 {
			t.Errorf("%s is in no layer", importer)
		}
		isProgram := layerOf(importer) >= layerOf("cmd")
		for _, name := range names[1:] {
			imported, ours := strings.CutPrefix(name, module)
			if ours && (layerOf(imported) > layerOf(importer) || isProgram && isHiddenFrom(importer, imported)) {
				t.Errorf("%s may not import %s", importer, imported)
			}
		}
	}
}
