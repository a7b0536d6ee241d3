// Command saxifrage checks, lists and takes apart XML documents of any size.
// Run "saxifrage --help" for its verbs and flags.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// A status is the command's exit status.
type status int

const (
	good      status = 0
	malformed status = 1
	wrongCall status = 2
	invalid   status = 3
)

// worse returns the status that says more is wrong.
func (s status) worse(other status) status {
	rank := [...]int{good: 0, invalid: 1, malformed: 2, wrongCall: 3}
	if rank[other] > rank[s] {
		return other
	}
	return s
}

func main() {
	surviveClosedPipe()
	os.Exit(int(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)))
}

// A command is one run.
type command struct {
	*settings
	stdin    io.Reader
	out      *bufio.Writer
	report   *reporter
	resolver resolvers
	options  []sax.Option
	canon    *canonical
}

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) status {
	s, err := parseArguments(args)
	if errors.Is(err, flag.ErrHelp) {
		_, _ = io.WriteString(stdout, help)
		return good
	}
	if err != nil {
		_, _ = fmt.Fprintf(stderr, "saxifrage: %s\nRun \"saxifrage --help\" for usage.\n", printable(err.Error()))
		return wrongCall
	}
	c := &command{settings: s, stdin: stdin, out: bufio.NewWriterSize(stdout, 64<<10), options: s.parserOptions()}
	c.canon = &canonical{out: c.out}
	c.report = &reporter{to: stderr, most: s.maxErrors, before: c.out}
	c.report.progress.enabled = isTerminal(stderr) && (!isTerminal(stdout) || s.verb == "check" || s.verb == "count")

	result, goOn := c.conclude("", c.prepare())
	for _, file := range s.files {
		if !goOn {
			break
		}
		var outcome status
		outcome, goOn = c.conclude(file, c.process(file))
		result, goOn = result.worse(outcome), goOn || s.verb == "check"
	}
	return result
}

// conclude reports the end of one file, and says whether the next may be read.
func (c *command) conclude(file string, err error) (outcome status, goOn bool) {
	c.report.hideProgress()
	if flushErr := c.out.Flush(); flushErr != nil {
		err = fmt.Errorf("writing the output: %w", flushErr)
	}
	outcome = c.report.endFile(file)
	if err == nil || isClosedPipe(err) {
		return outcome, err == nil
	}
	if cause, ok := errors.AsType[*inputError](err); ok {
		err = cause
	} else if fault, ok := errors.AsType[*sax.Error](err); ok {
		c.report.print("", fault)
		return malformed, false
	}
	c.report.note("saxifrage: " + err.Error())
	return wrongCall, false
}

func (c *command) process(file string) error {
	in, err := c.openInput(file)
	if err != nil {
		return err
	}
	defer in.close()
	options := append(c.options[:len(c.options):len(c.options)], sax.SystemID(in.systemID))
	if c.external {
		options = append(options, sax.Resolver(c.resolver.forFile(in.systemID)))
	}
	switch c.verb {
	case "events":
		return sax.Parse(in, c.eventPrinter(in.systemID), options...)
	case "check":
		return sax.Check(in, c.report.take, options...)
	case "records":
		return c.printRecords(sax.NewReader(in, options...))
	case "canon":
		return sax.Parse(in, c.canonHandler(), append(options, sax.StreamText())...)
	}
	counts := &counter{reporter: c.report}
	if err := sax.Parse(in, counts, append(options, sax.StreamText())...); err != nil {
		return err
	}
	_, err = fmt.Fprintln(c.out, counts.elements, counts.attributes, counts.valueBytes, counts.textBytes)
	return err
}

func (c *command) canonHandler() handler.Content {
	return struct {
		*canonical
		*reporter
	}{c.canon, c.report}
}

// prepare does what all the files share.
func (c *command) prepare() (err error) {
	if c.resolver, err = newResolvers(c.settings); err != nil || c.dtd == "" {
		return err
	}
	in, err := c.openInput(c.dtd)
	if err != nil {
		return err
	}
	defer in.close()
	var listener handler.Content = &handler.Funcs{OnWarning: c.report.Warning, OnNotationDecl: c.canon.supplyNotation}
	if c.verb == "events" {
		listener = c.eventPrinter("")
	}
	h := suppliedDTD{filter.New(listener)}
	dtd, err := sax.LoadDTD(in, h, append(c.parserOptions(), sax.SystemID(in.systemID), sax.Resolver(c.resolver.forDTD(in.systemID)))...)
	c.options = append(c.options, sax.UseDTD(dtd))
	return err
}

// A suppliedDTD keeps quiet about the DTD's faults: they are reported with each document.
type suppliedDTD struct{ *filter.Filter }

func (suppliedDTD) Invalid(*sax.Error) error                       { return nil }
func (suppliedDTD) SkippedEntity(handler.Entity, *sax.Error) error { return nil }
