package apitest

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/edit"
	"github.com/saxifrage-xml/saxifrage/sax/input"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
	"github.com/saxifrage-xml/saxifrage/xml"
)

func editAll(path string, change func(*tree.Node)) func(io.Reader) error {
	return func(doc io.Reader) error {
		return edit.Copy(io.Discard, doc, path, func(n *tree.Node) error {
			change(n)
			return nil
		})
	}
}

// streamingJobs are all those that promise flat memory.
var streamingJobs = map[string]func(doc io.Reader) error{
	"check":  func(doc io.Reader) error { return sax.Check(doc, nil) },
	"writer": func(doc io.Reader) error { return sax.Parse(doc, writer.New(io.Discard, writer.Indent(" "))) },
	"source": func(doc io.Reader) error { return xmltest.Drain(sax.NewReader(doc, sax.KeepSource()).All()) },
	"input": func(doc io.Reader) error {
		file, err := input.NewReader(doc)
		if err != nil {
			return err
		}
		return sax.Check(file, nil)
	},
	"structs":      func(doc io.Reader) error { return xmltest.Drain(records.Decode[anything](sax.NewReader(doc), "a")) },
	"held records": func(doc io.Reader) error { return xmltest.Drain(records.Trees(sax.NewReader(doc), "a[b='x']")) },
	"parallel": func(doc io.Reader) error {
		return xmltest.Drain(parallel.Decode[anything](doc, "a", parallel.Workers(2), parallel.PieceSize(16<<10)))
	},
	"package xml": func(doc io.Reader) error {
		e := xml.NewEncoder(io.Discard)
		return decodeEach(doc, func(v anything) error { return e.Encode(v) })
	},
	"package xml, with methods of encoding/xml": func(doc io.Reader) error { return decodeEach(doc, discard[byTheirMethod]) },
	"methods": func(doc io.Reader) error { return xmltest.Drain(records.Decode[byOurMethod](sax.NewReader(doc), "a")) },
	"Encode": func(doc io.Reader) error {
		w := writer.New(io.Discard, writer.Prefix("p", "urn:p"))
		_ = w.StartElement(&handler.Element{Name: handler.Name{Local: "all"}}) // an error comes again
		for v, err := range records.Decode[anything](sax.NewReader(doc), "a[string-length(b)=1]") {
			if err := errors.Join(err, w.Encode(v)); err != nil {
				return err
			}
		}
		return nil
	},
	"table": func(doc io.Reader) error {
		fillRows(doc, nil, nil)
		return nil
	},
	"edit":                  editAll("a", func(n *tree.Node) { n.SetAttr("", "k", "new") }),
	"edit, with no change":  editAll("a", func(*tree.Node) {}),
	"edit, with no match":   editAll("a[b='none']", func(*tree.Node) {}),
	"edit, removing it all": editAll("a", (*tree.Node).Remove),
}

func TestLiveMemoryIsFlat(t *testing.T) {
	record := `<a xmlns:p="urn:p" k="v"><b>x</b><p:c>` + strings.Repeat("word ", 200) + "</p:c></a>"
	for name, job := range streamingJobs {
		t.Run(name, func(t *testing.T) { xmltest.CheckFlatMemory(t, "<r>", record, "</r>", job) })
	}
}
