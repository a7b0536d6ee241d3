package tree_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func find(t *testing.T, n *tree.Node, path string) *tree.Node {
	t.Helper()
	found, err := n.Find(path)
	is.New(t).True(err == nil && found != nil)
	return found
}

func TestFind(t *testing.T) {
	c := find(t, read(t, `<a n="1"><b n="2"><b n="3"/></b><c n="4"><b n="5" k="v"><b n="6"/></b></c></a>`), "a/c")
	for path, want := range map[string]string{".": "4", "b": "5", ".//b": "56", "//b": "2356", "/a/b|/a/c": "24", "b[@k='v']/*": "6", "a": ""} {
		all, err := c.FindAll(path)
		is.New(t).NoErr(err)
		got := ""
		for _, n := range all {
			value, _ := n.Attr("", "n")
			got += string(value)
		}
		is.New(t).Equal(got, want)
	}
	_, err := c.Find("b[")
	is.New(t).True(errors.Is(err, records.ErrPath))
}

func TestEditsKeepParentsRight(t *testing.T) {
	is := is.New(t)
	a := find(t, read(t, `<a xmlns="d" k="1" l="2"><b>old<i/></b><c m="1"/></a>`), "a")
	b, c := find(t, a, "b"), find(t, a, "c")
	a.SetAttr("", "k", "<")
	a.RemoveAttr("", "l")
	a.SetAttr("", "new", "3")
	b.SetText("&")
	c.AddElement("d").SetText("x")
	is.NoErr(a.Insert(0, c))
	is.True(a.Insert(3, b) != nil && c.Insert(0, a) != nil && a.Insert(0, nil) != nil)
	is.Equal(a.String(), `<a xmlns="d" k="&lt;" new="3"><c m="1"><d>x</d></c><b>&amp;</b></a>`)
	for n := range a.All() {
		for _, child := range n.Children {
			is.True(child.Parent == n)
		}
	}
	b.Remove()
	is.True(b.Parent == nil && len(a.Children) == 1)
	is.Equal(b.Kind.String(), "Element")
}

func TestRemovingWhileRanging(t *testing.T) {
	doc := "<a>" + strings.Repeat("<b><c/></b><k/><b/>", 5) + "</a>"
	for name, nodes := range map[string]func(a *tree.Node) func(func(*tree.Node) bool){
		"All":      func(a *tree.Node) func(func(*tree.Node) bool) { return a.All() },
		"Elements": func(a *tree.Node) func(func(*tree.Node) bool) { return a.Elements() },
	} {
		t.Run(name, func(t *testing.T) {
			a := find(t, read(t, doc), "a")
			for n := range nodes(a) {
				if n.Name.Local == "b" {
					n.Remove()
				}
			}
			is.New(t).Equal(a.String(), "<a>"+strings.Repeat("<k/>", 5)+"</a>")
		})
	}
}

func TestSubtreeKeepsTheNamespacesInScope(t *testing.T) {
	pet := find(t, read(t, `<a xmlns:t="urn:t"><pet type="t:Dog">7</pet></a>`), "//pet")
	is.New(t).Equal(pet.String(), `<pet xmlns:t="urn:t" type="t:Dog">7</pet>`)
	var age int
	is.New(t).NoErr(pet.Decode(&age))
	is.New(t).Equal(age, 7)
}

func TestRemoveInAnyOrderKeepsTheRestInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(19, 7))
	doc, err := tree.Read(sax.NewReader(strings.NewReader("<r>" + strings.Repeat("<a/> ", 100) + "</r>")))
	is.New(t).NoErr(err)
	root := doc.Child("r")
	for range 50 { // these have no offsets to be found by
		is.New(t).NoErr(root.Insert(random.IntN(len(root.Children)), root.AddElement("b")))
	}
	want := slices.Clone(root.Children)
	for len(want) > 0 {
		i := random.IntN(len(want))
		want[i].Remove()
		want = slices.Delete(want, i, i+1)
		is.New(t).True(slices.Equal(root.Children, want))
	}
}
