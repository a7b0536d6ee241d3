package main

import (
	"bytes"
	std "encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/saxifrage-xml/saxifrage/xml"
)

// This file compares package xml with encoding/xml. Each job is written once, for both.

type decoder interface {
	Token() (xml.Token, error)
	DecodeElement(v any, start *xml.StartElement) error
}

type encoder interface {
	EncodeToken(xml.Token) error
	Close() error
}

type xmlPackage struct {
	newDecoder func(io.Reader) decoder
	newEncoder func(io.Writer) encoder
	unmarshal  func([]byte, any) error
	marshal    func(any) ([]byte, error)
}

var (
	standardXML = xmlPackage{
		func(r io.Reader) decoder { return std.NewDecoder(r) }, func(w io.Writer) encoder { return std.NewEncoder(w) }, std.Unmarshal, std.Marshal,
	}
	ourXML = xmlPackage{
		func(r io.Reader) decoder { return xml.NewDecoder(r) }, func(w io.Writer) encoder { return xml.NewEncoder(w) }, xml.Unmarshal, xml.Marshal,
	}
)

// speedUp returns how many times as fast job is on our package.
func speedUp(job func(xmlPackage) error) (float64, error) {
	times, err := race(func() error { return job(standardXML) }, func() error { return job(ourXML) })
	if err != nil {
		return 0, err
	}
	return ratio(times[0], times[1]), nil
}

func eachToken(d decoder, use func(xml.Token) error) error {
	for {
		token, err := d.Token()
		if err == nil {
			err = use(token)
		}
		if err != nil {
			return unlessEOF(err)
		}
	}
}

// anyElement takes all of any document.
type anyElement struct {
	XMLName  xml.Name
	Attrs    []xml.Attr   `xml:",any,attr"`
	Text     string       `xml:",chardata"`
	Children []anyElement `xml:",any"`
}

var dropInJobs = []string{"`Token`", "`Unmarshal`", "`Marshal`", "`EncodeToken`"}

// dropInRatios returns the speed-up of each of dropInJobs.
func dropInRatios(file string) (ratios []float64, err error) {
	data, err := os.ReadFile(file)
	var tokens []xml.Token
	var value anyElement
	err = errors.Join(err, xml.Unmarshal(data, &value), eachToken(xml.NewDecoder(bytes.NewReader(data)), func(t xml.Token) error {
		tokens = append(tokens, xml.CopyToken(t))
		return nil
	}))
	if err != nil {
		return nil, err
	}
	jobs := []func(xmlPackage) error{
		func(p xmlPackage) error {
			return eachToken(p.newDecoder(bytes.NewReader(data)), func(xml.Token) error { return nil })
		},
		func(p xmlPackage) error { return p.unmarshal(data, new(anyElement)) },
		func(p xmlPackage) error { return marshaling(p.marshal, &value)() },
		func(p xmlPackage) error { return encodeAll(p.newEncoder(io.Discard), tokens) },
	}
	for _, job := range jobs {
		r, err := speedUp(job)
		if err != nil {
			return nil, err
		}
		ratios = append(ratios, r)
	}
	return ratios, nil
}

func encodeAll(e encoder, tokens []xml.Token) error {
	for _, t := range tokens {
		if err := e.EncodeToken(t); err != nil {
			return err
		}
	}
	return e.Close()
}

func reportDropIn(files []string) error {
	rows := make([][]float64, len(dropInJobs))
	for _, file := range files {
		ratios, err := dropInRatios(file)
		if err != nil {
			return fmt.Errorf("%s: %w", label(file), err)
		}
		for i, r := range ratios {
			rows[i] = append(rows[i], r)
		}
	}
	fmt.Print("\n### Package xml\n\nSpeed as a multiple of `encoding/xml`'s, with only the import changed. The value is a tree of structs that takes all of the file.\n\n")
	printHeader("job", files)
	for i, job := range dropInJobs {
		printRow(job, rows[i])
	}
	return reportDropInMessage()
}

func reportDropInMessage() error {
	data := message()
	var value envelope
	reading, readErr := speedUp(func(p xmlPackage) error {
		return repeated(func() error {
			value = envelope{}
			return p.unmarshal(data, &value)
		})()
	})
	writing, writeErr := speedUp(func(p xmlPackage) error { return repeated(marshaling(p.marshal, &value))() })
	err := errors.Join(readErr, writeErr)
	if err == nil {
		fmt.Printf("\nOn the message of %d bytes, `Unmarshal` is %.1f times as fast, and `Marshal` %.1f times.\n", len(data), reading, writing)
	}
	return err
}
