package main

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"iter"
	"os"
	"reflect"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

type node = xmltest.MapNode

func nodesByRecords(f *os.File, take func(node)) error {
	return takeAll(records.Decode[node](sax.NewReader(f), "/osm/node"), take)
}

func nodesOnTwoCores(f *os.File, take func(node)) error {
	return takeAll(parallel.Decode[node](f, "/osm/node", parallel.Workers(2)), take)
}

func takeAll(nodes iter.Seq2[node, error], take func(node)) error {
	for n, err := range nodes {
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
		root, err := rootName(file)
		if err == nil && root == "osm" {
			err = reportNodes(file)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func reportNodes(file string) error {
	decoders := []func(*os.File, func(node)) error{nodesByDecodeElement, nodesByRecords, nodesOnTwoCores}
	count, err := compareNodes(file, decoders)
	if err != nil {
		return err
	}
	var jobs []func() error
	for _, decode := range decoders {
		jobs = append(jobs, reading(file, func(f *os.File) error { return decode(f, func(node) {}) }))
	}
	times, err := race(jobs[0], jobs[1])
	if err != nil {
		return err
	}
	fmt.Printf("\nThe %d nodes of `%s`: `records.Decode` is %.1f times as fast as a `DecodeElement` loop.\n", count, label(file), ratio(times[0], times[1]))
	return reportTwoCores(jobs[1], jobs[2])
}

func reportTwoCores(onOne, onTwo func() error) error {
	// Two passes that share nothing show what the second core can give at all.
	twice := func() error {
		other := make(chan error)
		go func() { other <- onOne() }()
		return errors.Join(onOne(), <-other)
	}
	// On a shared machine, a round in which neither core is disturbed is rare.
	const timesMoreRounds = 10
	times, err := raceFor(timesMoreRounds**rounds, onOne, onTwo, twice)
	if err != nil {
		return err
	}
	fmt.Printf("On two cores, `parallel.Decode` is %.2f times as fast as `records.Decode`. All three give equal results.\n", ratio(times[0], times[1]))
	fmt.Printf("For comparison, two separate passes at once do %.2f times the work of one.\n", 2*ratio(times[0], times[2]))
	return nil
}

func compareNodes(file string, decoders []func(*os.File, func(node)) error) (count int, err error) {
	results := make([][]node, len(decoders))
	for i, decode := range decoders {
		keep := func(n node) { results[i] = append(results[i], n) }
		if err := withFile(file, func(f *os.File) error { return decode(f, keep) }); err != nil {
			return 0, err
		}
		if !reflect.DeepEqual(results[i], results[0]) {
			return 0, errors.New("the decoded nodes differ")
		}
	}
	return len(results[0]), nil
}
