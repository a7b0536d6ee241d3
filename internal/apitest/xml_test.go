package apitest

import (
	"go/importer"
	"go/token"
	"go/types"
	"slices"
	"testing"

	"github.com/matryer/is"
)

// namesOf returns what a package exports, with the fields and methods of its types.
func namesOf(t *testing.T, path string) (names []string) {
	t.Helper()
	p, err := importer.ForCompiler(token.NewFileSet(), "source", nil).Import(path)
	is.New(t).NoErr(err)
	for _, name := range slices.DeleteFunc(p.Scope().Names(), func(name string) bool { return !token.IsExported(name) }) {
		names = append(names, name)
		typ := p.Scope().Lookup(name).Type()
		for method := range types.NewMethodSet(types.NewPointer(typ)).Methods() {
			if method.Obj().Exported() {
				names = append(names, name+"."+method.Obj().Name())
			}
		}
		if fields, ok := typ.Underlying().(*types.Struct); ok {
			for field := range fields.Fields() {
				if field.Exported() {
					names = append(names, name+"."+field.Name())
				}
			}
		}
	}
	return names
}

func TestPackageXMLExportsWhatEncodingXMLDoes(t *testing.T) {
	is.New(t).Equal(namesOf(t, module+"xml"), namesOf(t, "encoding/xml"))
}
