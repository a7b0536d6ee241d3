package main

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"reflect"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type node struct {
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

func nodesByRecords(f *os.File, take func(node)) error {
	for n, err := range records.Decode[node](sax.NewReader(f), "/osm/node") {
		if err != nil {
			return err
		}
		take(n)
	}
	return nil
}

func nodesByDecodeElement(f *os.File, take func(node)) error {
	for d := xml.NewDecoder(bufio.NewReaderSize(f, readSize)); ; {
		token, err := d.Token()
		if err != nil {
			return unlessEOF(err)
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "node" {
			var n node
			if err := d.DecodeElement(&n, &start); err != nil {
				return err
			}
			take(n)
		}
	}
}

func rootName(file string) (name string, err error) {
	err = sax.ParseFile(file, &handler.Funcs{OnStartElement: func(e *handler.Element) error {
		name = e.Name.Local
		return handler.Stop
	}})
	return name, err
}

func reportStructs(files []string) error {
	for _, file := range files {
		if root, err := rootName(file); err != nil {
			return err
		} else if root != "osm" {
			continue
		}
		job := func(decode func(*os.File, func(node)) error, take func(node)) func() error {
			return func() error { return withFile(file, func(f *os.File) error { return decode(f, take) }) }
		}
		var got, want []node
		err := errors.Join(job(nodesByRecords, func(n node) { got = append(got, n) })(), job(nodesByDecodeElement, func(n node) { want = append(want, n) })())
		if err != nil || !reflect.DeepEqual(got, want) {
			return errors.Join(errors.New("the decoded nodes differ"), err)
		}
		count := len(got)
		times, err := race(job(nodesByDecodeElement, func(node) {}), job(nodesByRecords, func(node) {}))
		if err != nil {
			return err
		}
		fmt.Printf("\nDecoding the %d nodes of `%s` into structs: `records.Decode` is %.1f times as fast as a `DecodeElement` loop, with equal results.\n",
			count, label(file), ratio(times[0], times[1]))
	}
	return nil
}
