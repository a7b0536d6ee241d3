package xmltest

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

const recordsDTD = `<!DOCTYPE r [<!ENTITY plain "plain"><!ENTITY record "<row id='entity'>in</row>"><!ATTLIST row d CDATA "default">]>`

// Decoys look like the start of a record, and are none.
var Decoys = []string{
	`<!-- <row id="comment">x</row> -->`, `<![CDATA[<row id="cdata">x</row>]]>`, `<?pi > <row id="instruction"/> ?>`,
	`<!-- > <row><![CDATA[ -->`, `<![CDATA[> <row><!-- ]]>`, `<rowan k="> ">x</rowan>`,
}

// RandomRecords returns a well-formed document with n elements called row at several depths, among
// decoys and under parents that change. Its declaration names the encoding; its text is UTF-8.
func RandomRecords(r *rand.Rand, encoding string, n int) string {
	texts := []string{"", "text", "\n  ", "\r\n", "\r", "表ソ", "&amp;", "<p:b k='v'>b</p:b>", "<row id='nested'>n</row>"}
	g := generator{Rand: r, texts: append(texts, Decoys...)}
	g.add(fmt.Sprintf(`<?xml version="%s" encoding="%s"?>`, g.pick("1.0", "1.0", "1.1"), encoding))
	if r.IntN(2) == 0 {
		g.add(recordsDTD)
		g.texts = append(g.texts, "&plain;", "&record;")
	}
	g.add(`<r xmlns:p="urn:p">`)
	for id := range n {
		switch choice := r.IntN(16); {
		case choice == 0 && len(g.open) < 3:
			g.add(fmt.Sprintf(`<group id="g%d"%s>`, id, g.pick("", ` xmlns:p="urn:other"`, ` xmlns="urn:d"`)))
			g.open = append(g.open, "</group>")
		case choice == 1 && len(g.open) > 0:
			g.add(g.open[len(g.open)-1])
			g.open = g.open[:len(g.open)-1]
		case choice < 5:
			g.add(g.pick(g.texts...))
		}
		g.add(fmt.Sprintf("%s<row id='%d'>%s%s</row>", g.pick("", "\n", "\r\n "), id, g.pick(g.texts...), g.pick(g.texts...)))
	}
	g.add(strings.Join(g.open, "") + "</r>" + g.pick("", "\n", "<!-- <row> -->"))
	return g.String()
}

// Encodings names one of each kind that a document can be divided in.
var Encodings = []string{"UTF-8", "UTF-8", "UTF-16", "Shift_JIS"}

// Encode returns text in one of Encodings, or in windows-1251. What that lacks is replaced.
func Encode(name, text string) string {
	to := map[string]encoding.Encoding{
		"UTF-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "Shift_JIS": japanese.ShiftJIS, "windows-1251": charmap.Windows1251,
	}[name]
	if to == nil {
		return text
	}
	encoded, _ := encoding.ReplaceUnsupported(to.NewEncoder()).String(text) // it replaces what would fail
	return encoded
}
