package xml_test

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

// BenchmarkToken reads ordinary documents, and those of which the scanner doubts every token.
func BenchmarkToken(b *testing.B) {
	const times = 20_000
	docs := map[string][]byte{
		"map":          xmltest.Map.Generate(1 << 20),
		"prose":        xmltest.Prose.Generate(1 << 20),
		"instructions": []byte(strings.Repeat("<?p d?>", times)),
		"directives":   []byte(strings.Repeat("<!d>", times)),
		"bare values":  []byte(strings.Repeat("<a k=v/>", times)),
		"late doubt":   []byte(strings.Repeat("<a k='some value' l='another' m/>words and more words &unknown;", times)),
		"bad comments": []byte(strings.Repeat("<!--\x01-->", times)),
	}
	for name, doc := range docs {
		for by, s := range map[string]side{"ours": ours, "theirs": theirs} {
			b.Run(name+"/"+by, func(b *testing.B) {
				b.SetBytes(int64(len(doc)))
				for b.Loop() {
					d := s.newDecoder(bytes.NewReader(doc))
					set(d, "Strict", false)
					var err error
					for err == nil {
						_, err = d.Token()
					}
					if err != io.EOF { //nolint:errorlint // it is never wrapped
						b.Fatal(err)
					}
				}
			})
		}
	}
}
