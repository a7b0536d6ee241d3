package xmltest

import (
	"math/rand/v2"
	"slices"
	"strings"
)

const randomDTD = `<!DOCTYPE r [
<!ENTITY plain "plain é"> <!ENTITY mixed "x<b k='&plain;'>y</b>&#13;"> <!ENTITY % more "<!ENTITY late 'late'>"> %more;
<!ENTITY word "word"> <!ENTITY spaced " a&#10;b "> <!ENTITY empty ""> <!ENTITY brackets "]]">
<!ATTLIST a xmlns:q CDATA "urn:default" k NMTOKEN " v "> <!ATTLIST b t NMTOKENS #IMPLIED> <!ATTLIST item d CDATA "default" p:d CDATA "other"> <!-- subset --> <?in subset?>
]>`

var (
	randomNames  = []string{"a", "b", "item", "p:a", "q:item", "é語", "sixteen-byte-name", "sixteen-byte-nama", "p:a-name-that-is-too-long-for-a-pattern"}
	randomAttrs  = []string{"k", "t", "d", "p:k", "q:l", "xml:lang", "an-attribute-with-a-name-of-some-length"}
	randomSpaces = []string{" ", " ", " ", " ", "\n  ", "\r\n", "\t"}
	randomValues = []string{"", "v", "value", "value", " a  b ", "é😀", ">", "&lt;", "&#10;", "\t", "\r\n", strings.Repeat("long ", 20)}
	randomTexts  = []string{
		"text", "\n  ", "\n  ", "\r\n  ", "\r", "é語😀", "&amp;", "&#x1F600;", "&#13;", "]]x", ">", "'\"", strings.Repeat("many words ", 9),
		"<!-- c\r\n -->", "<?pi data?>", "<![CDATA[<&]]]>", "<![CDATA[]]>", "<![CDATA[a\r\nb]]>", "<!--c-->", "&#233;&#xe9;",
	}
)

// RandomDocument returns a well-formed document of at least size bytes that uses most of XML.
func RandomDocument(r *rand.Rand, size int) string {
	g := generator{Rand: r, texts: randomTexts, values: randomValues}
	g.add(g.pick("", `<?xml version="1.0"?>`, "\uFEFF<?xml version='1.0' encoding='utf-8' ?>\r\n", `<?xml version="1.1"?>`))
	if r.IntN(2) == 0 {
		g.add(randomDTD)
		plain := []string{"&plain;", "&word;", "&spaced;", "&empty;", "&brackets;"}
		g.texts = slices.Concat(plain, []string{"&mixed;", "&late;"}, randomTexts)
		g.values = slices.Concat(plain, randomValues)
	}
	g.add(`<r xmlns:p="urn:p" xmlns:q="urn:q">`)
	for g.Len() < size || len(g.open) > 0 {
		switch choice := r.IntN(10); {
		case len(g.open) > 0 && (choice < 3 || g.Len() >= size):
			g.add("</" + g.open[len(g.open)-1] + g.pick("", "", "", " ") + ">")
			g.open = g.open[:len(g.open)-1]
		case choice < 6:
			g.startTag()
		default:
			g.add(g.pick(g.texts...))
		}
	}
	g.add("</r>" + g.pick("", "\n", "<!--end-->"))
	return g.String()
}

type generator struct {
	*rand.Rand
	strings.Builder
	texts, values, open []string
}

func (g *generator) add(s string) { g.WriteString(s) }

func (g *generator) pick(from ...string) string { return from[g.IntN(len(from))] }

func (g *generator) startTag() {
	name := g.pick(randomNames...)
	g.add("<" + name)
	for _, i := range g.Perm(len(randomAttrs))[:g.IntN(4)] {
		mark := g.pick(`"`, `"`, `"`, "'")
		g.add(g.pick(randomSpaces...) + randomAttrs[i] + g.pick("=", "=", "=", "=", " = ") + mark + g.pick(g.values...) + mark)
	}
	if g.IntN(12) == 0 {
		g.add(g.pick(` xmlns="urn:d"`, ` xmlns=""`, ` xmlns:p="urn:other"`))
	}
	if g.IntN(3) == 0 {
		g.add(g.pick("/>", " />"))
		return
	}
	g.add(">")
	g.open = append(g.open, name)
}

var damage = []string{"", "<", ">", "&", `"`, "'", "/", " ", "=", ":", "]]>", "\x00", "\xff", "\r", "--", ` k="1"`, "p:", "z:", "%"}

// Damage returns doc with a few bytes removed, added or replaced.
func Damage(r *rand.Rand, doc string) string {
	at := r.IntN(len(doc))
	return doc[:at] + damage[r.IntN(len(damage))] + doc[min(len(doc), at+r.IntN(3)):]
}

// EveryKind is a document that, with DTD warnings on, gives every kind of event but those of validation.
const EveryKind = `<?xml version="1.0" standalone="no"?>
<!--before--><!DOCTYPE p:a PUBLIC "p" "a.dtd" [
<!ELEMENT p:a (#PCDATA|b)*> <!ELEMENT b EMPTY> <!ATTLIST b k (x|y) "x">
<!ENTITY e "<b/>2"> <!ENTITY e "again"> <!NOTATION n SYSTEM "n"> <?in subset?>
<!ENTITY % inner "<!ENTITY i SYSTEM 'i' NDATA n>"> %inner; <!ENTITY % outer SYSTEM "outer"> %outer;
]><p:a xmlns:p="urn:p">1&e;<![CDATA[3]]><!--c-->4<?pi data?>&unread;</p:a>`
