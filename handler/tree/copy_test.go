package tree_test

import (
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestACopyKeepsItsNamespacesAndSharesNothing(t *testing.T) {
	is := is.New(t)
	doc, err := tree.Read(sax.NewReader(strings.NewReader(`<r xmlns:p="urn:p"><a k="p:T"><b>x</b></a></r>`)))
	is.NoErr(err)
	root := doc.Child("r")
	copied := root.Child("a").Copy()
	is.Equal(copied.Parent, nil)
	is.Equal(copied.String(), `<a xmlns:p="urn:p" k="p:T"><b>x</b></a>`)
	copied.Attrs[0].Value[2] = 'U'
	copied.Child("b").SetText("y")
	copied.AddElement("p:c")
	is.NoErr(root.Insert(1, copied))
	is.Equal(root.String(), `<r xmlns:p="urn:p"><a k="p:T"><b>x</b></a><a k="p:U"><b>y</b><p:c/></a></r>`)
}
