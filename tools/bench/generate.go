package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

const generatedSize = 8 << 20

// A shape is a kind of document: a head, one record after another, and a tail.
type shape struct {
	name, head, tail string
	record           func(r *rand.Rand, n int) string
}

var mapShape = shape{"map", "<osm>\n", "</osm>\n", func(r *rand.Rand, n int) string {
	node := fmt.Sprintf(`  <node id="%d" version="%d" lat="%.7f" lon="%.7f"`, n, 1+r.IntN(9), 90*r.Float64(), 180*r.Float64())
	if r.IntN(4) > 0 {
		return node + "/>\n"
	}
	return node + ">\n    <tag k=\"name\" v=\"" + words(r, 2) + "\"/>\n  </node>\n"
}}

var shapes = []shape{
	mapShape,
	{"prose", `<book xmlns="urn:example:book">` + "\n", "</book>\n", func(r *rand.Rand, _ int) string {
		return "<p>" + words(r, 80) + " <em xml:lang=\"el\">λόγος</em> &amp; " + words(r, 40) + "</p>\n"
	}},
	{"glossary", `<!DOCTYPE glossary [
<!ELEMENT glossary (entry*)> <!ELEMENT entry (term, sense+)> <!ELEMENT term (#PCDATA)> <!ELEMENT sense (#PCDATA)>
<!ATTLIST sense lang CDATA #REQUIRED>
]>
<glossary>
`, "</glossary>\n", func(r *rand.Rand, _ int) string {
		return "<entry>\n<term>" + words(r, 1) + "</term>\n" + strings.Repeat("<sense lang=\"en\">"+words(r, 3)+"</sense>\n", 1+r.IntN(3)) + "</entry>\n"
	}},
}

var vocabulary = strings.Fields("stone rock alpine flower breaks the of a crevice grows between and purple meadow moss névé")

func words(r *rand.Rand, most int) string {
	chosen := make([]string, 1+r.IntN(most))
	for i := range chosen {
		chosen[i] = vocabulary[r.IntN(len(vocabulary))]
	}
	return strings.Join(chosen, " ")
}

func (s shape) generate(size int) []byte {
	r, document := rand.New(rand.NewPCG(1, 1)), bytes.NewBufferString(s.head)
	for n := 0; document.Len()+len(s.tail) < size; n++ {
		document.WriteString(s.record(r, n))
	}
	return append(document.Bytes(), s.tail...)
}

func generateFiles(folder string) (files []string, err error) {
	for _, s := range shapes {
		name := filepath.Join(folder, s.name+".xml")
		if err := os.WriteFile(name, s.generate(generatedSize), 0o600); err != nil {
			return nil, err
		}
		files = append(files, name)
	}
	return files, nil
}
