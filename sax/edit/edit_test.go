package edit_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"
	"golang.org/x/text/encoding/japanese"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/edit"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

func ExampleCopy() {
	pom := `<project>
  <dependency><artifactId>is</artifactId><version >1.0</version></dependency>
  <dependency><artifactId>junit</artifactId><version >4.12</version></dependency>
</project>`
	err := edit.Copy(os.Stdout, strings.NewReader(pom), "//dependency", func(n *tree.Node) error {
		if n.Child("artifactId").Text() == "junit" {
			n.Child("version").SetText("4.13")
		}
		return nil
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// <project>
	//   <dependency><artifactId>is</artifactId><version >1.0</version></dependency>
	//   <dependency><artifactId>junit</artifactId><version >4.13</version></dependency>
	// </project>
}

func copyWith(doc, path string, change func(*tree.Node), opts ...sax.Option) (string, error) {
	var out strings.Builder
	err := edit.Copy(&out, xmltest.InPieces([]byte(doc), 37), path, func(n *tree.Node) error {
		change(n)
		return nil
	}, opts...)
	return out.String(), err
}

func setText(text string) func(*tree.Node) { return func(n *tree.Node) { n.SetText(text) } }

func setAttr(space, local, value string) func(*tree.Node) {
	return func(n *tree.Node) { n.SetAttr(space, local, value) }
}

func addSibling(n *tree.Node) { n.Parent.AddElement("y") }

func rename(n *tree.Node) { n.Name.Local = "b" }

// wrap puts n into a new element of another namespace.
func wrap(n *tree.Node) {
	wrapper, parent := &tree.Node{}, n.Parent
	wrapper.Name = handler.Name{Space: "urn:w", Local: "w"}
	_ = parent.Insert(slices.Index(parent.Children, n), wrapper) // neither can fail
	_ = wrapper.Insert(0, n)
}

func removeChild(n *tree.Node) { n.Child("b").Remove() }

func TestOnlyWhatIsChangedIsWrittenAnew(t *testing.T) {
	const latin1, entity = "<?xml version='1.0' encoding='latin1'?>", `<!DOCTYPE r [<!ENTITY e "1<b/>2"><!ENTITY none ""><!ATTLIST a d CDATA "d">]>`
	const defaults = `<!DOCTYPE r [<!ATTLIST a xmlns CDATA "u" d CDATA "d"><!ATTLIST y xmlns CDATA "v">]>`
	for _, c := range []struct {
		doc    string
		change func(*tree.Node)
		want   string
	}{
		{"<a  k = 'v' >&#65;</a\n>", setText("<&>"), "<a  k = 'v' >&lt;&amp;&gt;</a\n>"},
		{"<a>&#65;<![CDATA[<]]></a>", setText("A<"), "<a>&#65;<![CDATA[<]]></a>"},
		{"<a k='v' />", setText("x"), "<a k='v' >x</a>"},
		{"<a k = 'v'\n l=\"&#65;\"/>", setAttr("", "k", `'"`), "<a k = '&apos;\"'\n l=\"&#65;\"/>"},
		{"<a k='v' />", setAttr("", "l", "\n"), "<a k='v' l='&#10;' />"},
		{"<r xmlns:p='u'><a/></r>", setAttr("u", "k", "v"), `<r xmlns:p='u'><a p:k="v"/></r>`},
		{"<r><a/></r>", setAttr("u", "k", "v"), `<r><a xmlns:ns1="u" ns1:k="v"/></r>`},
		{"<a k='1'\n  l='2'/>", func(n *tree.Node) { n.RemoveAttr("", "k") }, "<a\n  l='2'/>"},
		{"<a k='1'>x</a >", func(n *tree.Node) { n.Name.Local = "b" }, "<b k='1'>x</b >"},
		{"<r xmlns='u'><a><!--c--></a></r>", func(n *tree.Node) { n.AddElement("b") }, "<r xmlns='u'><a><!--c--><b/></a></r>"},
		{"<a><b k = '1'/><c/></a>", func(n *tree.Node) { _ = n.Insert(2, n.Child("b")) }, "<a><c/><b k = '1'/></a>"},
		{"<r><a/></r>", func(n *tree.Node) { _ = n.Parent.Insert(0, &tree.Node{Kind: tree.Comment, Data: "c"}) }, "<r><!--c--><a/></r>"},
		{"<r>\r\n\t<a/> \r\n\t<a/><b/>\r\n <a/> <a/>\r\n</r>", (*tree.Node).Remove, "<r>\r\n\t<b/>\r\n</r>"},
		{"<r>\r\n<a/></r>", setText("1\n2"), "<r>\r\n<a>1\r\n2</a></r>"},
		{"<a>]]<b/>></a>", removeChild, "<a>]&#93;></a>"},
		{"<r>]<a/>]></r>", (*tree.Node).Remove, "<r>&#93;]></r>"},
		{"<a>\r<b/>\n</a>", removeChild, "<a>\r\n\n</a>"},
		{"<?xml version='1.1'?><a>\r<b/>\u0085</a>", removeChild, "<?xml version='1.1'?><a>\r\n\u0085</a>"},
		{"<a/>", func(n *tree.Node) { _ = n.Parent.Insert(1, &tree.Node{Kind: tree.Text, Data: "\r\n"}) }, "<a/>\r\n"},
		{"<r xmlns='u'><a/></r>", addSibling, "<r xmlns='u'><a/><y/></r>"},
		{"<r xmlns='u'><a xmlns='v'/></r>", addSibling, "<r xmlns='u'><a xmlns='v'/><y/></r>"},
		{"<r xmlns='u'><p:a xmlns:p='p' xmlns=''/></r>", func(n *tree.Node) { n.AddElement("y") }, "<r xmlns='u'><p:a xmlns:p='p' xmlns=''><y/></p:a></r>"},
		{"<r xmlns='u'><a><b/></a></r>", wrap, `<r xmlns='u'><w xmlns="urn:w"><a xmlns="u"><b/></a></w></r>`},
		{"<r><a/></r>", wrap, `<r><w xmlns="urn:w"><a xmlns=""/></w></r>`},
		{defaults + "<r><a><c/></a></r>", rename, defaults + `<r><b xmlns="u" d="d"><c/></b></r>`},
		{defaults + "<r><a/></r>", addSibling, defaults + `<r><a/><y xmlns=""/></r>`},
		{latin1 + "<a k=''>\xe9</a>", setAttr("", "k", "é€"), latin1 + "<a k='\xe9&#8364;'>\xe9</a>"},
		{entity + "<a>x&e;y<c/>&none;</a>", setAttr("", "d", "new"), entity + `<a d="new">x&e;y<c/>&none;</a>`},
		{"<!DOCTYPE a SYSTEM 'a'><a>J&uuml;rg</a>", setAttr("", "k", "v"), `<!DOCTYPE a SYSTEM 'a'><a k="v">J&uuml;rg</a>`},
	} {
		got, err := copyWith(c.doc, "a", c.change)
		if got != c.want || err != nil {
			t.Errorf("%q gives %q, %v; want %q", c.doc, got, err, c.want)
		}
	}
}

func TestChangesThatCannotBeWritten(t *testing.T) {
	const entity = `<!DOCTYPE r [<!ENTITY e "<b/>2"><!ENTITY a "<a/>"><!ATTLIST a d CDATA "d">]>`
	for _, c := range []struct {
		doc    string
		change func(*tree.Node)
		says   string
	}{
		{entity + "<a>&e;</a>", removeChild, "entity"},
		{entity + "<r>&a;</r>", setText("x"), "entity"},
		{entity + "<a/>", func(n *tree.Node) { n.RemoveAttr("", "d") }, "DTD"},
		{"<!DOCTYPE a SYSTEM 'a'><a>J&uuml;rg</a>", func(n *tree.Node) { n.SetText(n.Text() + "en") }, "&uuml;"},
		{"<a/>", (*tree.Node).Remove, "one root"},
		{"<r><a/></r>", func(n *tree.Node) { n.Parent.SetAttr("", "k", "v") }, "parent"},
		{"<r k='1'><a/></r>", func(n *tree.Node) { n.Parent.SetAttr("", "k", "2") }, "parent"},
		{"<r k='1'><a/></r>", func(n *tree.Node) { n.Parent.RemoveAttr("", "k") }, "parent"},
		{"<r><a/></r>", func(n *tree.Node) { n.Parent.Name.Local = "b" }, "parent"},
		{"<r><a/></r>", func(n *tree.Node) { n.Parent.Remove() }, "parent"},
		{"<r xmlns='u'><a/></r>", func(n *tree.Node) { n.Parent.Namespaces[0].URI = "v" }, "parent"},
		{"<a/>", setText("\x00"), "U+0000"},
		{"<a/>", func(n *tree.Node) { n.AddElement("1") }, "not a name"},
		{"<?xml version='1.0' encoding='ascii'?><a/>", func(n *tree.Node) { n.AddElement("é") }, "U+00E9"},
	} {
		if _, err := copyWith(c.doc, "a", c.change); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%q gives %v, want a word on %s", c.doc, err, c.says)
		}
	}
}

func TestMatchesInsideEachOther(t *testing.T) {
	const doc = `<r><m v="1"><m v="2"><m v="3"/></m><x><m v="4">t</m></x></m></r>`
	for _, c := range []struct{ path, removed, reached, want string }{
		{"//m", "", "1234", `<r><m v="1!"><m v="2!"><m v="3!"/></m><x><m v="4!">t</m></x></m></r>`},
		{"//m", "2", "124", `<r><m v="1!"><x><m v="4!">t</m></x></m></r>`},
		{"//m", "1", "1", `<r></r>`},
		{"//m[.='t']", "", "14", `<r><m v="1!"><m v="2"><m v="3"/></m><x><m v="4!">t</m></x></m></r>`},
	} {
		is, reached := is.New(t), ""
		got, err := copyWith(doc, c.path, func(n *tree.Node) {
			v, _ := n.Attr("", "v")
			reached += string(v)
			n.SetAttr("", "v", string(v)+"!")
			if string(v) == c.removed {
				n.Remove()
			}
		})
		is.NoErr(err)
		is.Equal(reached, c.reached)
		is.Equal(got, c.want)
	}
}

func TestNeighboursOfARemovedElementDoNotJoin(t *testing.T) {
	for _, c := range []struct{ before, after, text string }{
		{"&", "amp;", "&amp;"}, {"&#6", "5;", "&#65;"}, {"1 <", "b>", "1 <b>"}, {"\xc3", "\xa9", "\uFFFD\uFFFD"},
		{"&#xD83D;", "&#xDE00;", "\uFFFD\uFFFD"}, {"&#" + strings.Repeat("0", 300), "65;", "&#" + strings.Repeat("0", 300) + "65;"},
	} {
		is := is.New(t)
		copied, err := copyWith("<r>"+c.before+"<a/>"+c.after+"</r>", "a", (*tree.Node).Remove, sax.Repair(sax.AllRepairs))
		is.NoErr(err)
		var text string
		is.NoErr(sax.Unmarshal([]byte(copied), &text, sax.Repair(sax.AllRepairs)))
		is.Equal(text, c.text)
	}
}

func TestProblemsHearsOfRepairs(t *testing.T) {
	is := is.New(t)
	var lines []int64
	listen := parallel.Problems(func(problem *handler.Event) error {
		lines = append(lines, problem.Problem.Line)
		return nil
	})
	_, err := copyWith("<r>&\n<a>&</a></r>", "a", setText("x"), sax.Repair(sax.BareAmpersand), listen)
	is.NoErr(err)
	is.Equal(lines, []int64{1, 2})
}

type fullDisk struct{}

var errFull = errors.New("the disk is full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestErrorsComeBackAsTheyAre(t *testing.T) {
	doc := "<r>" + strings.Repeat("<a/>", 50_000) + "</r>"
	is.New(t).Equal(edit.Copy(fullDisk{}, strings.NewReader(doc), "b", func(*tree.Node) error { return nil }), errFull)
	is.New(t).Equal(edit.Copy(new(strings.Builder), strings.NewReader(doc), "a", func(*tree.Node) error { return errFull }), errFull)
}

var encodings = []string{"UTF-8", "UTF-16", "Shift_JIS", "windows-1251", "ISO-2022-JP"}

// randomDocument returns either a document that uses most of XML, or records in one of several encodings.
func randomDocument(t *testing.T, random *rand.Rand) (doc, path string) {
	if random.IntN(2) == 0 {
		doc = xmltest.RandomDocument(random, random.IntN(1500))
		// The root may have a default namespace, and the DTD may give elements others.
		doc = strings.Replace(doc, "<r ", []string{"<r ", "<r xmlns='urn:r' "}[random.IntN(2)], 1)
		defaults := `<!ATTLIST b xmlns CDATA "urn:b"><!ATTLIST new xmlns CDATA "urn:n"><!ATTLIST renamed xmlns:p CDATA "urn:n">`
		return strings.Replace(doc, "<!-- subset -->", defaults, 1), "/r/*"
	}
	name := encodings[random.IntN(len(encodings))]
	doc = xmltest.RandomRecords(random, name, random.IntN(20))
	switch name {
	case "windows-1251":
		doc = strings.ReplaceAll(doc, "表ソ", "мир")
	case "ISO-2022-JP":
		var err error
		doc, err = japanese.ISO2022JP.NewEncoder().String(doc)
		is.New(t).NoErr(err)
	}
	return xmltest.Encode(name, doc), "/r/*"
}

// The documents are those of randomDocument, and then the corpus.
func TestChangingNothingGivesBackTheFile(t *testing.T) {
	random := rand.New(rand.NewPCG(23, 1))
	for range 300 {
		doc, path := randomDocument(t, random)
		got, err := copyWith(doc, path, func(*tree.Node) {})
		is.New(t).NoErr(err)
		is.New(t).Equal(got, doc)
	}
	xmltest.Corpus(t, func(t *testing.T, doc []byte) {
		var out strings.Builder
		is.New(t).NoErr(edit.Copy(&out, strings.NewReader(string(doc)), "/*/*", func(*tree.Node) error { return nil }))
		is.New(t).True(out.String() == string(doc))
	})
}

// changeAtRandom makes up to two changes in and under top: it removes, moves, adds, renames or wraps a
// node, or changes a text or an attribute. Top itself may be wrapped, or get a sibling.
func changeAtRandom(random *rand.Rand, top *tree.Node) {
	texts := []string{"", "new", "]]>", "]", ">", "'\"<&", "\n", "\r", "表мé😀"}
	for range random.IntN(3) {
		all := slices.Collect(top.All())
		n, other, text := all[random.IntN(len(all))], all[random.IntN(len(all))], texts[random.IntN(len(texts))]
		switch choice := random.IntN(9); {
		case choice == 0 && n != top:
			n.Remove()
		case n.Kind == tree.Text, choice == 1 && n.Kind == tree.Element:
			n.SetText(text)
		case n.Kind != tree.Element:
		case choice == 2:
			n.SetAttr([]string{"", "urn:p", "urn:new"}[random.IntN(3)], "l", text)
		case choice == 3:
			n.RemoveAttr("", "id")
		case choice == 4:
			n.AddElement("new").SetText(text)
		case choice == 5:
			n.Name.Local = "renamed"
		case choice == 6:
			wrap(n)
			return // a record keeps its default namespace, so an element added now would differ from a whole tree's
		case choice == 7:
			_ = n.Parent.Insert(slices.Index(n.Parent.Children, n), n.Parent.AddElement("sibling"))
		case other != top:
			_ = n.Insert(random.IntN(len(n.Children)+1), other) // one that would be inside itself stays
		}
	}
}

// meaning lists a tree's names and text, without what depends on how it is spelt.
func meaning(t *testing.T, doc *tree.Node) (lines []string) {
	add := func(line ...string) error {
		lines = append(lines, fmt.Sprintf("%q", line))
		return nil
	}
	is.New(t).NoErr(doc.Replay(&handler.Funcs{
		OnStartElement: func(e *handler.Element) error {
			var attrs []string
			for _, a := range e.Attrs {
				attrs = append(attrs, a.Name.Space+" "+a.Name.Local+"="+string(a.Value))
			}
			slices.Sort(attrs)
			return add(append(attrs, e.Name.Space, e.Name.Local)...)
		},
		OnEndElement: func(handler.Name) error { return add("end") },
		OnCharacters: func(text []byte) error { return add("text", string(text)) },
		OnComment:    func(text []byte) error { return add("comment", string(text)) },
	}))
	return lines
}

// Each round takes a randomDocument. The same seed drives changeAtRandom in the copy, and in a tree of the whole document.
func TestACopyParsesToTheChangedTree(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(23, 2)), 0
	for round := range uint64(1500) {
		is := is.New(t)
		doc, path := randomDocument(t, random)
		changes := rand.New(rand.NewPCG(round, 0))
		copied, err := copyWith(doc, path, func(n *tree.Node) { changeAtRandom(changes, n) })
		if err != nil && strings.Contains(err.Error(), "entity's reference") {
			continue
		}
		is.NoErr(err)
		want, err := tree.Read(sax.NewReader(strings.NewReader(doc)))
		is.NoErr(err)
		elements, err := want.FindAll(path)
		is.NoErr(err)
		changes = rand.New(rand.NewPCG(round, 0))
		for _, n := range elements {
			changeAtRandom(changes, n)
		}
		got, err := tree.Read(sax.NewReader(strings.NewReader(copied)))
		if err != nil {
			t.Fatalf("%v\n in %q\nfrom %q", err, copied, doc)
		}
		if difference := xmltest.Diff(meaning(t, got), meaning(t, want)); difference != "" {
			t.Fatalf("%s\n in %q\nfrom %q", difference, copied, doc)
		}
		compared++
	}
	is.New(t).True(compared > 1000)
}

func TestLineEndOfXML11InATag(t *testing.T) {
	var out strings.Builder
	err := edit.Copy(&out, strings.NewReader("<?xml version='1.1'?><a\u0085k\u2028='1'/>"), "a", func(n *tree.Node) error {
		n.SetAttr("", "k", "2")
		return nil
	})
	is.New(t).NoErr(err)
	is.New(t).Equal(out.String(), "<?xml version='1.1'?><a\u0085k\u2028='2'/>")
}

func TestManyEditsOfOneElementWithShiftStates(t *testing.T) {
	is := is.New(t)
	doc, err := japanese.ISO2022JP.NewEncoder().String("<?xml version='1.0' encoding='ISO-2022-JP'?><r>表" + strings.Repeat("<a>x</a>", 50_000) + "表<b/></r>")
	is.NoErr(err)
	copied, err := copyWith(doc, "/r", func(r *tree.Node) {
		for child := range r.Elements() {
			child.SetText("y")
		}
	})
	is.NoErr(err)
	is.True(copied == strings.NewReplacer(">x<", ">y<", "<b/>", "<b>y</b>").Replace(doc))
}
