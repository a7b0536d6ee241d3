package main

import (
	"encoding/xml"
	"fmt"
	"io"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// This file measures writing structs, beside the encoder of encoding/xml.

// A nodeList is nearly all attributes and numbers.
type nodeList struct {
	XMLName xml.Name `xml:"osm"`
	Nodes   []node   `xml:"node"`
}

// A dictionary is nearly all tiny elements with text.
type dictionary struct {
	XMLName    xml.Name `xml:"kanjidic2"`
	Characters []struct {
		Literal  string `xml:"literal"`
		Strokes  []int  `xml:"misc>stroke_count"`
		Readings []struct {
			Type string `xml:"r_type,attr"`
			Text string `xml:",chardata"`
		} `xml:"reading_meaning>rmgroup>reading"`
		Meanings []string `xml:"reading_meaning>rmgroup>meaning"`
	} `xml:"character"`
}

func reportWriting(files []string) error {
	fmt.Print("\n### Writing structs\n\nSpeed as a multiple of `encoding/xml`'s on the same value.\n\n| value | call | speed |\n|---|---|--:|\n")
	for _, file := range files {
		root, err := rootName(file)
		switch {
		case err != nil:
		case root == "osm":
			err = reportEncoding(file, new(nodeList), "nodes")
		case root == "kanjidic2":
			err = reportEncoding(file, new(dictionary), "characters")
		}
		if err != nil {
			return err
		}
	}
	return reportMarshaling()
}

// reportEncoding fills what v points to from the file, and times writing it.
func reportEncoding(file string, v any, records string) error {
	if err := withFile(file, func(f *os.File) error { return sax.UnmarshalRead(f, v) }); err != nil {
		return err
	}
	times, err := race(
		func() error { return xml.NewEncoder(io.Discard).Encode(v) },
		func() error { return writer.New(io.Discard).Encode(v) })
	if err == nil {
		fmt.Printf("| the %s of `%s` | `Writer.Encode` | %.1f |\n", records, label(file), ratio(times[0], times[1]))
	}
	return err
}

func reportMarshaling() error {
	data := message()
	var value envelope
	if err := sax.Unmarshal(data, &value); err != nil {
		return err
	}
	with := func(opts ...writer.Option) func() error {
		return repeated(marshaling(func(v any) ([]byte, error) { return sax.Marshal(v, opts...) }, &value))
	}
	times, err := race(repeated(marshaling(xml.Marshal, &value)), with(), with(writer.Prefix("p", "urn:p")))
	if err == nil {
		fmt.Printf("| the message of %d bytes | `sax.Marshal` | %.1f |\n", len(data), ratio(times[0], times[1]))
		fmt.Printf("| the same | `sax.Marshal` with an option | %.1f |\n", ratio(times[0], times[2]))
	}
	return err
}
