package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/schema"
)

// schemaNames has the schema of each file of the corpus, in a folder of the file's name.
var schemaNames = map[string]string{
	"osm": "osm.xsd", "blast": "NCBI_BlastOutput2.xsd", "wikipedia": "export-0.10.xsd", "scap": "sds/1.3/scap-source-data-stream_1.3.xsd",
}

func reportSchemas(files []string) error {
	fmt.Print("\n### XML Schema\n\n")
	var measured []string
	var ratios []float64
	for _, file := range files {
		name, hasSchema := schemaNames[label(file)]
		if !hasSchema || *schemas == "" {
			continue
		}
		name = filepath.Join(*schemas, label(file), name)
		times, err := race(runs("xmllint", "--nonet", "--noout", "--sax", "--schema", name, file), runs(*command, "check", "--schema", name, file))
		if err != nil {
			return err
		}
		measured = append(measured, file)
		ratios = append(ratios, ratio(times[0], times[1]))
	}
	if len(measured) > 0 {
		fmt.Print("Speed as a multiple of that of `xmllint --sax --schema`, as whole processes, with loading.\n\n")
		printHeader("command", measured)
		printRow("`saxifrage check --schema`", ratios)
		fmt.Println()
	}
	return reportInvoice()
}

// reportInvoice measures what a server does: a small message, against a schema that is loaded.
func reportInvoice() error {
	s, err := schema.Load(entities.FS(os.DirFS("examples/schema/schemas")), "invoice.xsd")
	if err != nil {
		return err
	}
	var text strings.Builder
	text.WriteString(`<Invoice xmlns="urn:example:invoice" currency="EUR"><IssueDate>2026-12-24</IssueDate>`)
	for i := range 40 {
		fmt.Fprintf(&text, `<Line number="%d"><Item>green tea</Item><Amount>%d.50</Amount></Line>`, i+1, i)
	}
	doc := []byte(text.String() + "</Invoice>")
	var c counts
	times, err := race(
		repeated(func() error { return s.Validate(bytes.NewReader(doc)) }),
		repeated(func() error { return sax.Check(bytes.NewReader(doc), nil) }),
		repeated(func() error { return countTokens(bytes.NewReader(doc), &c) }))
	if err == nil {
		fmt.Printf("An invoice of %d bytes, against a loaded schema with a key: `Validate` takes %.1f times as long as `sax.Check`,\nand is %.1f times as fast as a loop over `encoding/xml`'s tokens.\n",
			len(doc), ratio(times[0], times[1]), ratio(times[2], times[0]))
	}
	return err
}
