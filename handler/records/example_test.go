package records_test

import (
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func ExampleDecode() {
	type book struct {
		ID    int    `xml:"id,attr"`
		Title string `xml:"title"`
	}
	src := sax.NewReader(strings.NewReader(`<shelf><book id="1"><title>Moss</title></book><book id="2"/></shelf>`))
	for b, err := range records.Decode[book](src, "/shelf/book") {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%+v\n", b)
	}
	// Output:
	// {ID:1 Title:Moss}
	// {ID:2 Title:}
}

func ExampleXML() {
	for record, err := range records.XML(sax.NewReader(strings.NewReader(`<feed xmlns="urn:example"><entry/></feed>`)), "entry") {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s\n", record)
	}
	// Output: <entry xmlns="urn:example"/>
}

func ExampleEachWithColumns() {
	columns := []records.Column{{Path: "../title"}, {Path: "@id"}}
	row, err := records.NewRow(columns...)
	if err != nil {
		log.Fatal(err)
	}
	src := sax.NewReader(strings.NewReader(`<page><title>Moss</title><rev id="1"/><rev id="2"/></page>`))
	for record, err := range records.EachWithColumns(src, columns, "rev") {
		if err == nil {
			err = record.Fill(row)
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %s\n", slices.Collect(row.Values(0)), slices.Collect(row.Values(1)))
	}
	// Output:
	// [Moss] [1]
	// [Moss] [2]
}
