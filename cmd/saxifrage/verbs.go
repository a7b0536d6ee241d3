package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/sax"
)

var verbs = []string{"events", "check", "count", "canon", "records", "table", "paths", "format"}

// prepare does what all the files share.
func (c *command) prepare() (err error) {
	if c.resolver, err = newResolvers(c.settings, c.out.meter); err != nil {
		return err
	}
	if c.dtd != "" {
		var loadErr error
		err = c.eachInput(c.dtd, nil, func(in *input) bool {
			loadErr = c.loadDTD(in)
			return false
		})
		err = cmp.Or(err, loadErr)
	}
	if err == nil && c.verb == "table" {
		err = c.printHeader()
	}
	return err
}

func (c *command) loadDTD(in *input) error {
	var listener handler.Content = &handler.Funcs{OnWarning: c.report.Warning, OnNotationDecl: c.canon.supplyNotation}
	if c.verb == "events" {
		listener = c.eventPrinter("")
	}
	options := append(c.parserOptions(), sax.SystemID(in.systemID), sax.Resolver(c.resolver.forDTD(in)))
	dtd, err := sax.LoadDTD(in, suppliedDTD{filter.New(listener)}, options...)
	c.options = append(c.options, sax.UseDTD(dtd))
	return err
}

// A suppliedDTD keeps quiet about the DTD's faults: they are reported with each document.
type suppliedDTD struct{ *filter.Filter }

func (suppliedDTD) Invalid(*sax.Error) error                       { return nil }
func (suppliedDTD) SkippedEntity(handler.Entity, *sax.Error) error { return nil }

// process runs the verb on one document.
func (c *command) process(in *input) error {
	options := append(slices.Clip(c.options), sax.SystemID(in.systemID), sax.EncodingWarnings())
	if c.external {
		options = append(options, sax.Resolver(c.resolver.forInput(in)))
	}
	if c.verb == "events" {
		return sax.Parse(in, c.eventPrinter(in.systemID), options...)
	}
	options = append(options, sax.StreamText())
	switch c.verb {
	case "check":
		return sax.Check(in, c.report.take, options...)
	case "records", "table":
		return c.printRecords(in, append(options, sax.KeepUnreadReferences()))
	case "paths":
		return sax.Parse(in, c.paths, options...)
	case "format":
		return sax.Parse(in, c.newFormatter(), options...)
	case "canon":
		return sax.Parse(in, struct {
			*canonical
			*reporter
		}{c.canon, c.report}, options...)
	}
	counts := &counter{reporter: c.report}
	if err := sax.Parse(in, counts, options...); err != nil {
		return err
	}
	_, err := fmt.Fprintln(c.out, counts.elements, counts.attributes, counts.valueBytes, counts.textBytes)
	return err
}

// finish prints what needs all the files. Complete says that they have been read to their ends.
func (c *command) finish(complete bool) {
	switch c.verb {
	case "paths": // after an error too: the start of a dump shows its shape
		c.conclude("", c.paths.print(c.out))
	case "table":
		c.concludeTable(complete)
	}
}
