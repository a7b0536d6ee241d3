package verbs

import (
	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Check returns the verb check.
func Check() *Verb {
	var jobs jobCount
	return &Verb{
		Name:    "check",
		Summary: "print nothing but diagnostics; go on after a bad file",
		Help: `Examples:
  saxifrage check --jobs 0 *.xml.gz
  saxifrage check --valid book.xml
  saxifrage check --valid --dtd order.dtd order.xml`,
		Flags:   []cli.Flag{jobs.flag()},
		Ignores: []string{maxRecordSizeFlag, maxOutputFlag},
		Plan: func(args *Args) (*batch.Task, error) {
			return &batch.Task{Files: args.Files(), Read: check, Jobs: jobs.cores(), KeepGoing: true, PrintsLittle: true}, nil
		},
	}
}

func check(d *batch.Document) error {
	if d.SkipsBroken() || d.HasSchema() {
		return d.Parse(&handler.Funcs{OnWarning: d.Report.Warning, OnInvalid: d.Report.Invalid, OnSkippedEntity: d.Report.SkippedEntity}, sax.StreamText())
	}
	return sax.Check(d, d.Report.Problem, d.Options(sax.StreamText())...)
}
