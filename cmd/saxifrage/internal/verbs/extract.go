package verbs

import (
	"errors"
	"io"
	"math"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/extract"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/flags"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/lines"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/output"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// Extract returns the verb extract.
func Extract() *Verb {
	v := new(extractVerb)
	return &Verb{
		Name:      "extract",
		Arguments: "PATH",
		Summary:   "print the document with only the elements at PATH, or split it",
		Help: `Prints the prolog, the elements at PATH, their ancestors' tags and the epilog, all
in their own bytes.

` + pathHelp + `

Examples:
  saxifrage extract "//page[ns='0']" dump.xml.bz2 > articles.xml
  saxifrage extract //page --split 10000 --to part-%03d.xml dump.xml.bz2`,
		Flags: []cli.Flag{
			flags.Size("split", "write files of `N` elements, each a whole document", "", func(n int64) { v.size = int(min(n, math.MaxInt)) }),
			&cli.StringFlag{Name: "to", Usage: "with --split: name them by `PATTERN`, whose %d or %03d counts from 1", Destination: &v.files.Pattern},
		},
		Plan: v.plan,
	}
}

type extractVerb struct {
	path  string
	size  int
	files output.NumberedFiles
}

func (v *extractVerb) plan(args *Args) (task *batch.Task, err error) {
	if v.path, err = args.TakePath("extract"); err != nil {
		return nil, err
	}
	if (v.size > 0) != (v.files.Pattern != "") {
		return nil, errors.New("--split and --to go together")
	}
	if v.size > 0 && !v.files.HasOneNumber() {
		return nil, errors.New("--to needs one %d or %03d, as in part-%03d.xml; write %% for a percent sign")
	}
	return &batch.Task{Files: args.Files(), Read: v.read, PrintsLittle: v.size > 0}, lines.CheckPath(v.path)
}

func (v *extractVerb) read(d *batch.Document) error {
	job := extract.Job{Path: v.path, Size: v.size, Parts: onePart{d.Out}, EndsBroken: d.KeepsGoing(), Problem: d.Report.Problem}
	job.InnerMatch = func(start lexer.Position) {
		d.Out.InOrder(func() {
			d.Report.WarnAtOnce(start, "this element matches the path too, but is inside another that does, and counts as part of that")
		})
	}
	if v.size > 0 {
		v.files.Limit = d.Out.Limit
		job.Parts = &v.files
		defer v.files.Discard()
	}
	x := extract.New(job, d.ValidatingReader(), d.Options())
	defer x.Close()
	err := d.ReadOn(x.Run, x.NextDocument)
	if err == nil && x.Count == 0 {
		d.WarnOfNoMatch(v.path)
	}
	return err
}

// onePart sends all parts to standard output.
type onePart struct{ out io.Writer }

func (p onePart) Begin() (io.Writer, error) { return p.out, nil }
func (onePart) End() error                  { return nil }
