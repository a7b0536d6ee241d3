package xmltest

import (
	"bytes"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"strings"
	"testing"
)

// A Shape is a kind of document that is common in the world, for benchmarks.
type Shape struct {
	Name     string
	Root     string
	Encoding string
	Subset   string // of its DTD
	Record   func(r *rand.Rand, n int) string
}

// Map is the shape of OpenStreetMap's files.
var Map = Shape{Name: "map", Root: "osm", Record: func(r *rand.Rand, n int) string {
	node := fmt.Sprintf(`  <node id="%d" version="%d" lat="%.7f" lon="%.7f"`, n, 1+r.IntN(9), 90*r.Float64(), 180*r.Float64())
	if r.IntN(4) > 0 {
		return node + "/>\n"
	}
	return node + ">\n    <tag k=\"name\" v=\"" + words(r, 2) + "\"/>\n  </node>\n"
}}

// Glossary is the shape of a dictionary. It is valid.
var Glossary = Shape{Name: "glossary", Root: "glossary", Record: entry, Subset: `
<!ELEMENT glossary (entry*)> <!ELEMENT entry (term, sense+)> <!ELEMENT term (#PCDATA)> <!ELEMENT sense (#PCDATA)>
<!ATTLIST sense lang CDATA #REQUIRED>`}

// Prose is the shape of a book.
var Prose = Shape{Name: "prose", Root: "book", Record: func(r *rand.Rand, _ int) string {
	return "<p>" + words(r, 80) + " <em xml:lang=\"el\">λόγος</em> &amp; " + words(r, 40) + "</p>\n"
}}

// HardShapes are those that ask more of a parser than tags and text in UTF-8.
var HardShapes = []Shape{
	{Name: "values", Root: "posts", Record: func(r *rand.Rand, n int) string {
		return fmt.Sprintf("<row id=\"%d\" body=\"&lt;p&gt;%s &quot;%s&quot;&lt;/p&gt;&#xA;\" />\r\n", n, words(r, 40), words(r, 9))
	}},
	{Name: "CDATA", Root: "feed", Record: func(r *rand.Rand, n int) string {
		return fmt.Sprintf("<item>\n<!-- %d -->\n\t<title><![CDATA[%s]]></title>\n\t<body><![CDATA[%s]]></body>\n</item>\n", n, words(r, 6), words(r, 60))
	}},
	{Name: "entities", Root: "glossary", Subset: `<!ENTITY noun "a common noun">`, Record: func(r *rand.Rand, n int) string {
		return "<kind>&noun;</kind>\n" + entry(r, n)
	}},
	{Name: "defaults", Root: "glossary", Subset: `<!ATTLIST sense rank NMTOKEN "1"><!ATTLIST term common (y|n) "n">`, Record: entry},
	{Name: "namespaces", Root: "list", Record: func(r *rand.Rand, n int) string {
		return `<dc:record xmlns="urn:example:glossary" xmlns:dc="http://purl.org/dc/elements/1.1/">` + entry(r, n) + "</dc:record>\n"
	}},
	{Name: "UTF-16", Root: "glossary", Encoding: "UTF-16", Record: entry},
	{Name: "windows-1251", Root: "offers", Encoding: "windows-1251", Record: func(r *rand.Rand, n int) string {
		return fmt.Sprintf("<offer id=\"%d\">\n<name>%s</name>\n<text>%s</text>\n</offer>\n", n, russian(words(r, 6)), russian(words(r, 60)))
	}},
}

func entry(r *rand.Rand, _ int) string {
	return "<entry>\n<term>" + words(r, 1) + "</term>\n" + strings.Repeat("<sense lang=\"en\">"+words(r, 3)+"</sense>\n", 1+r.IntN(3)) + "</entry>\n"
}

var vocabulary = strings.Fields("stone rock alpine flower breaks the of a crevice grows between and purple meadow moss névé")

func words(r *rand.Rand, limit int) string {
	chosen := make([]string, 1+r.IntN(limit))
	for i := range chosen {
		chosen[i] = vocabulary[r.IntN(len(vocabulary))]
	}
	return strings.Join(chosen, " ")
}

func russian(text string) string {
	return strings.Map(func(r rune) rune {
		if r == ' ' {
			return r
		}
		return 'а' + r%32
	}, text)
}

// Generate returns a document of about size bytes, before it is encoded. It is the same each time.
func (s Shape) Generate(size int) []byte {
	var doc strings.Builder
	if s.Encoding != "" {
		doc.WriteString(`<?xml version="1.0" encoding="` + s.Encoding + `"?>`)
	}
	if s.Subset != "" {
		doc.WriteString("<!DOCTYPE " + s.Root + " [" + s.Subset + "]>\n")
	}
	doc.WriteString("<" + s.Root + ">\n")
	r := rand.New(rand.NewPCG(1, 1))
	for n := 0; doc.Len() < size; n++ {
		doc.WriteString(s.Record(r, n))
	}
	doc.WriteString("</" + s.Root + ">\n")
	return []byte(Encode(s.Encoding, doc.String()))
}

// Benchmark runs job on a document of each shape.
func Benchmark(b *testing.B, shapes []Shape, job func(doc io.Reader) error) {
	b.Helper()
	for _, shape := range shapes {
		b.Run(shape.Name, func(b *testing.B) {
			doc := shape.Generate(4 << 20)
			b.SetBytes(int64(len(doc)))
			b.ReportAllocs()
			for b.Loop() {
				if err := job(bytes.NewReader(doc)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// PlainShapes are the three that are named above.
var PlainShapes = []Shape{Map, Prose, Glossary}

// A MapNode is a record of Map.
type MapNode struct {
	ID        int64   `xml:"id,attr"`
	Version   int     `xml:"version,attr"`
	Timestamp string  `xml:"timestamp,attr"`
	Lat       float64 `xml:"lat,attr"`
	Lon       float64 `xml:"lon,attr"`
	Tags      []struct {
		Key   string `xml:"k,attr"`
		Value string `xml:"v,attr"`
	} `xml:"tag"`
}

// Drain ranges over all, and returns its first error.
func Drain[T any](all iter.Seq2[T, error]) error {
	for _, err := range all {
		if err != nil {
			return err
		}
	}
	return nil
}
