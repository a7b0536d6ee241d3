package tree_test

import (
	"io"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func read(t *testing.T, doc string, opts ...sax.Option) *tree.Node {
	t.Helper()
	root, err := tree.Read(sax.NewReader(strings.NewReader(doc), opts...))
	is.New(t).NoErr(err)
	return root
}

func TestReplayLosesNothing(t *testing.T) {
	const kinds = xmltest.All &^ (handler.KindStartEntity | handler.KindEndEntity)
	random := rand.New(rand.NewPCG(1, 1))
	for doc, rounds := strings.Replace(xmltest.EveryKind, "&unread;", "", 1), 100; rounds > 0; doc, rounds = xmltest.RandomDocument(random, 1000), rounds-1 {
		is := is.New(t)
		builder, log := tree.New(), xmltest.NewLog(kinds)
		is.NoErr(sax.ParseBytes([]byte(doc), builder, sax.StreamText()))
		is.NoErr(builder.Root().Replay(log))
		is.Equal(xmltest.Diff(log.Brief, xmltest.Parse(doc, kinds).Brief), "")
	}
}

func TestNodes(t *testing.T) {
	is := is.New(t)
	a := read(t, "<!DOCTYPE a [<!ENTITY e 'E'>]><a>1&e;\n<b k='v'>2<![CDATA[3]]></b><!--c--><c/></a>").Child("a")
	is.Equal(a.Text(), "1E\n23")
	is.Equal(a.Children[0].Data, "1E\n") // one node, across the entity
	is.Equal(len(slices.Collect(a.Elements())), 2)
	is.Equal(len(slices.Collect(a.All())), 8)
	b := a.Child("b")
	is.True(b.Parent == a)
	is.Equal(b.Start.String()+" "+b.End.String(), "2:1 2:28")
	is.Equal(a.Child("x").Child("y").Text(), "")
	_, found := a.Child("x").Attr("", "k")
	is.True(!found)
}

func TestReadTakesOneDocumentAtATime(t *testing.T) {
	is := is.New(t)
	src := sax.NewReader(strings.NewReader("<a>1</a><a>2</a>"), sax.MultipleDocuments())
	for _, want := range []string{"1", "2"} {
		doc, err := tree.Read(src)
		is.NoErr(err)
		is.Equal(doc.Text(), want)
	}
	_, err := tree.Read(src)
	is.Equal(err, io.EOF)
}

func TestTreeRefusesToLoseAnEntity(t *testing.T) {
	is.New(t).True(sax.ParseBytes([]byte(xmltest.EveryKind), tree.New()) != nil)
}

func TestDepthCostsNoStack(t *testing.T) {
	const depth = 100_000
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	root := read(t, strings.Repeat("<a>", depth)+"x"+strings.Repeat("</a>", depth), sax.MaxDepth(depth))
	is.New(t).Equal(root.Text(), "x")
	is.New(t).NoErr(root.Replay(handler.Base{}))
}

func TestBuilderOfValues(t *testing.T) {
	is := is.New(t)
	shape := tree.Shape[string]{
		Element: func(e *handler.Element) (string, error) {
			if e.Name.Local == "skip" {
				return "", handler.SkipElement
			}
			return e.Name.Local, nil
		},
		Text:       func(text []byte) (string, error) { return string(text), nil },
		Other:      func(e *handler.Event) (string, error) { return e.Kind.String(), nil },
		OtherKinds: handler.KindStartCDATA,
		Join:       func(parent, child string) string { return parent + "(" + child + ")" },
	}
	b := tree.NewBuilder(shape)
	p := sax.NewParser(b, sax.Fragment())
	is.True(p.ParseBytes([]byte("<left><open>x")) != nil)
	is.NoErr(p.ParseBytes([]byte("1<a><skip><b/>x</skip><b>2<!---->3</b><![CDATA[4]]></a>5")))
	is.Equal(b.Root(), "a(b(23))(start-cdata(4))")
	is.Equal(b.TopLevel(), []string{"1", b.Root(), "5"})
	is.True(sax.ParseBytes([]byte("<a/>"), tree.NewBuilder(tree.Shape[string]{})) != nil)
}
