package writer_test

import (
	"encoding/xml"
	"io"
	"testing"

	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func BenchmarkEncode(b *testing.B) {
	var osm struct {
		XMLName xml.Name          `xml:"osm"`
		Nodes   []xmltest.MapNode `xml:"node"`
	}
	var glossary struct {
		XMLName xml.Name `xml:"urn:g glossary"`
		Entries []struct {
			Term   string   `xml:"term"`
			Senses []string `xml:"sense"`
		} `xml:"entry"`
	}
	glossaryDoc := append([]byte(`<glossary xmlns="urn:g">`), xmltest.Shape{Root: "x", Record: xmltest.Glossary.Record}.Generate(1 << 20)[len("<x>"):]...)
	glossaryDoc = append(glossaryDoc[:len(glossaryDoc)-len("</x>\n")], "</glossary>"...)
	for name, c := range map[string]struct {
		doc []byte
		v   any
	}{"map": {xmltest.Map.Generate(1 << 20), &osm}, "glossary": {glossaryDoc, &glossary}} {
		if err := sax.Unmarshal(c.doc, c.v); err != nil {
			b.Fatal(err)
		}
		for by, encode := range map[string]func() error{
			"ours": func() error { return writer.New(io.Discard).Encode(c.v) }, "encoding/xml": func() error { return xml.NewEncoder(io.Discard).Encode(c.v) },
		} {
			b.Run(name+"/"+by, func(b *testing.B) {
				for b.Loop() {
					if err := encode(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
