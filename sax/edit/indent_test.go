package edit_test

import (
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/sax/edit"
)

func TestMatchIndent(t *testing.T) {
	const list = "<r xmlns='urn:r' xmlns:p='urn:p'>\n\t<l>\n\t\t<a>\n\t\t\t<b/>\n\t\t</a>\n\t\t<c/>\n\t</l>\n</r>"
	for name, c := range map[string]struct {
		doc, path string
		change    func(n *tree.Node) error
		old, new  string // the one difference
	}{
		"added, with children": {list, "l", func(n *tree.Node) error {
			n.AddElement("p:d").AddElement("e").SetText("x")
			return nil
		}, "<c/>", "<c/>\n\t\t<p:d>\n\t\t\t<e>x</e>\n\t\t</p:d>"},
		"into an empty element": {list, "c", func(n *tree.Node) error {
			n.AddElement("d")
			return nil
		}, "<c/>", "<c>\n\t\t\t<d/>\n\t\t</c>"},
		"removed, with the end of its line": {"<r>\n <a/>\n <d/>\t\n</r>", "r", func(n *tree.Node) error {
			n.Child("d").Remove()
			return nil
		}, " <d/>\t\n", ""},
		"first": {list, "a", func(n *tree.Node) error { return n.Insert(0, n.AddElement("d")) }, "<b/>", "<d/>\n\t\t\t<b/>"},
		"a copy beside the record": {list, "a", func(n *tree.Node) error { return n.Parent.Insert(1, n.Copy()) },
			"</a>", "</a>\n\t\t<a>\n\t\t\t<b/>\n\t\t</a>"},
		"removed": {list, "l", func(n *tree.Node) error {
			n.Child("c").Remove()
			return nil
		}, "\n\t\t<c/>", ""},
		"moved": {"<r>\r\n <a/>\r\n <b/>\r\n</r>", "/r", func(n *tree.Node) error { return n.Insert(len(n.Children), n.Child("a")) },
			"<a/>\r\n <b/>", "<b/>\r\n <a/>"},
		"preserved around the record": {"<r xml:space='preserve'>\n <a/>\n</r>", "a", func(n *tree.Node) error {
			n.AddElement("b")
			return nil
		}, "<a/>", "<a><b/></a>"},
		"removed where preserved": {"<r xml:space='preserve'><a>\n <b/>\n</a></r>", "/r", func(n *tree.Node) error {
			n.Child("a").Child("b").Remove()
			return nil
		}, "<b/>", ""},
		"in place of one after a blank line": {"<r>\n <a/>\n\n <b/>\n</r>", "/r", func(n *tree.Node) error {
			n.Child("b").Remove()
			n.AddElement("c")
			return nil
		}, "<b/>", "<c/>"},
		"in place of all": {list, "a", func(n *tree.Node) error {
			n.SetText("")
			n.AddElement("d")
			return nil
		}, "<b/>", "<d/>"},
		"moved up": {list, "/r", func(n *tree.Node) error { return n.Insert(0, n.Child("l").Child("a")) },
			"<l>\n\t\t<a>\n\t\t\t<b/>\n\t\t</a>", "<a>\n\t\t<b/>\n\t</a>\n\t<l>"},
		"wrapped": {list, "a", func(n *tree.Node) error { return n.Parent.AddElement("w").Insert(0, n) },
			"<a>\n\t\t\t<b/>\n\t\t</a>", "<w>\n\t\t\t<a>\n\t\t\t\t<b/>\n\t\t\t</a>\n\t\t</w>"},
		"wrapped, with an entity": {"<!DOCTYPE r [<!ENTITY e '\n  <b/>\n '>]><r>\n <a>&e;</a>\n</r>", "a",
			func(n *tree.Node) error { return n.Parent.AddElement("w").Insert(0, n) }, "<a>&e;</a>", "<w>\n  <a>&e;</a>\n </w>"},
		"among text":  {"<p>\n a <b/>\n</p>", "/p", func(n *tree.Node) error { return n.Insert(2, n.AddElement("i")) }, "<b/>", "<b/><i/>"},
		"on one line": {"<r><a/></r>", "/r", func(n *tree.Node) error { return n.Insert(0, n.AddElement("b")) }, "<a/>", "<b/><a/>"},
		"no change":   {list, "*", func(*tree.Node) error { return nil }, "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			var out strings.Builder
			is.New(t).NoErr(edit.Copy(&out, strings.NewReader(c.doc), c.path, c.change, edit.MatchIndent()))
			is.New(t).Equal(out.String(), strings.Replace(c.doc, c.old, c.new, 1))
		})
	}
}
