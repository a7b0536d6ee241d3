// Command saxifrage checks, lists and takes apart XML documents of any size.
// Run "saxifrage --help" for its verbs and flags.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"github.com/saxifrage-xml/saxifrage/handler/writer"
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
	out      output
	report   *reporter
	resolver *resolvers
	options  []sax.Option
	status   status

	// What the verbs keep from file to file.
	printer   printer
	canon     *canonical
	paths     *pathCounter
	remarked  map[remark]int
	anyRecord bool

	innerReported atomic.Bool
}

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) status {
	s, err := parseArguments(args)
	if err != nil {
		_, _ = fmt.Fprintf(stderr, "saxifrage: %s\nRun \"saxifrage --help\" for usage.\n", printable(err.Error()))
		return wrongCall
	}
	if s.answer != "" {
		_, _ = io.WriteString(stdout, s.answer)
		return good
	}
	c := &command{settings: s, stdin: stdin, options: s.parserOptions(), remarked: map[remark]int{}}
	c.report = &reporter{to: stderr, most: s.maxErrors}
	c.report.progress.enabled = isTerminal(stderr) && (!isTerminal(stdout) || slices.Contains([]string{"check", "count", "paths"}, s.verb))
	if isTerminal(stdout) && (s.verb == "table" || s.verb == "format" || s.raw) {
		stdout = &terminal{to: stdout}
	}
	c.out = newOutput(stdout, s.maxOutput)
	c.printer.out = c.out
	c.report.before = c.out.Writer
	c.canon = &canonical{out: c.out.Writer}
	c.paths = newPathCounter(c.report, s.maxPaths)

	if c.conclude("", c.prepare()) {
		c.finish(c.processAll())
	}
	return c.status
}

// processAll reports whether it has reached the end of the last file.
func (c *command) processAll() (complete bool) {
	goOn := true
	for _, file := range c.files {
		err := c.eachInput(file, c.members, func(in *input) bool {
			goOn = c.conclude(cmp.Or(in.systemID, stdinName), c.process(in)) || c.verb == "check"
			return goOn
		})
		if err != nil {
			goOn = c.conclude(file, err) || c.verb == "check"
		}
		if !goOn {
			return false
		}
	}
	return true
}

// conclude reports the end of one document, and says whether the next may be read.
func (c *command) conclude(file string, err error) (goOn bool) {
	c.report.hideProgress()
	if flushErr := c.out.Flush(); flushErr != nil {
		err = fmt.Errorf("writing the output: %w", flushErr)
	}
	outcome := c.report.endFile(file)
	if err != nil && !isClosedPipe(err) {
		outcome = c.explain(file, err)
	}
	c.status = c.status.worse(outcome)
	return err == nil
}

func (c *command) explain(file string, err error) status {
	if cause, ok := errors.AsType[*inputError](err); ok {
		c.report.note("saxifrage: " + cause.Error())
		return wrongCall
	}
	if limit, ok := errors.AsType[*limitError](err); ok {
		c.report.note(cmp.Or(file, "saxifrage") + ": " + limit.Error())
		return malformed
	}
	if fault, ok := errors.AsType[*sax.Error](err); ok {
		c.report.print("", fault)
		return malformed
	}
	c.report.note("saxifrage: " + err.Error())
	if errors.Is(err, writer.ErrMalformed) {
		return malformed
	}
	return wrongCall
}
