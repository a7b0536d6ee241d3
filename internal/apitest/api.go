// Package apitest holds the module as a whole to its promises: the order of its imports, its exported
// API, and its cost for each byte of input.
package apitest

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

// machinery is built from internal types, so no program outside can use it, and it may change.
// AllRepairs means every repair, so it gains the new ones.
var machinery = regexp.MustCompile(`^(sax\.AllRepairs|lexer\.(Lexer|New)|entities\.(Stack|Table|NewStack)|dtdevents\.(Parser|NewParser))\b`)

// CheckAPI compares the exported API of some packages with the lines of the golden file that owns
// accepts. The others are another module's.
//
// A program written against a line must keep working. So lines may be added, with -update, and
// never removed or changed.
func CheckAPI(t *testing.T, packages []string, owns func(line string) bool) {
	t.Helper()
	archives := map[string]string{}
	for _, line := range list(t, "{{.ImportPath}} {{.Export}}", append([]string{"-export", "-deps"}, packages...)...) {
		name, archive, _ := strings.Cut(line, " ")
		archives[name] = archive
	}
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(name string) (io.ReadCloser, error) { return os.Open(archives[name]) })
	var lines []string
	for _, name := range packages {
		p, err := loader.Import(name)
		is.New(t).NoErr(err)
		lines = append(lines, describe(p)...)
	}
	lines = slices.DeleteFunc(lines, machinery.MatchString)

	promised, err := os.ReadFile(xmltest.Testdata("golden/api.txt"))
	is.New(t).NoErr(err)
	for line := range strings.Lines(string(promised)) {
		line = strings.TrimSpace(line)
		if !owns(line) {
			lines = append(lines, line)
		} else if !slices.Contains(lines, line) {
			t.Fatalf("this has been released, and is gone or changed: %s", line)
		}
	}
	slices.Sort(lines)
	xmltest.Golden(t, "api.txt", strings.Join(lines, "\n")+"\n")
}

// list returns what go list prints.
func list(t *testing.T, format string, patterns ...string) []string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"list", "-f", format}, patterns...)...).Output()
	is.New(t).NoErr(err)
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}

func describe(p *types.Package) (lines []string) {
	for _, name := range p.Scope().Names() {
		object := p.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		name = p.Name() + "." + name
		switch object := object.(type) {
		case *types.Const:
			lines = append(lines, fmt.Sprintf("%s const %s = %s", name, spell(object.Type()), object.Val().ExactString()))
		case *types.TypeName:
			lines = append(lines, describeType(name, object.Type())...)
		default:
			lines = append(lines, name+" "+spell(object.Type()))
		}
	}
	return lines
}

// describeType has an interface on one line, since a new method would break those who implement it.
func describeType(name string, t types.Type) (lines []string) {
	fields, isStruct := t.Underlying().(*types.Struct)
	if !isStruct {
		lines = append(lines, name+" type "+spell(t.Underlying()))
	} else {
		lines = append(lines, fmt.Sprintf("%s type struct, comparable: %t", name, types.Comparable(t)))
		for field := range fields.Fields() {
			if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" field "+spell(field.Type()))
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, name+"."+method.Obj().Name()+" "+spell(method.Type()))
		}
	}
	return lines
}

func spell(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }
