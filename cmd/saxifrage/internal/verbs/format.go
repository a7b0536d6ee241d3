package verbs

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Format returns the verb format.
func Format() *Verb {
	layout := []writer.Option{writer.Indent("  ")}
	return &Verb{
		Name:    "format",
		Summary: "print the document, indented",
		Help: `Prints the document in UTF-8, indented where an element holds only elements.
That adds white space, so <t><b>Sp</b><b>an</b></t> is no longer one word;
xml:space="preserve", or a DTD that declares <t> mixed, prevents it.
Entities come out expanded, and default attributes as if they had been given.

Examples:
  saxifrage format --indent tab config.xml
  saxifrage format --repair all feed.xml > clean.xml`,
		Flags: []cli.Flag{&cli.StringFlag{
			Name: "indent", Usage: "indent by `N` spaces, or by a tab for \"tab\"; 0 changes no white space", Value: "2",
			Validator: func(value string) (err error) {
				layout, err = layoutOf(value)
				return err
			},
		}},
		Ignores: []string{maxRecordSizeFlag},
		Plan: func(args *Args) (*batch.Task, error) {
			return &batch.Task{Files: args.Files(), Read: func(d *batch.Document) error { return format(d, layout) }}, nil
		},
	}
}

func layoutOf(indent string) ([]writer.Option, error) {
	const maxSpaces = 16
	spaces, err := strconv.Atoi(indent)
	switch {
	case indent == "tab":
		return []writer.Option{writer.Indent("\t")}, nil
	case err != nil || spaces < 0 || spaces > maxSpaces:
		return nil, fmt.Errorf(`it must be "tab", or a number from 0 to %d`, maxSpaces)
	case spaces == 0:
		return nil, nil
	}
	return []writer.Option{writer.Indent(strings.Repeat(" ", spaces))}, nil
}

func format(d *batch.Document, layout []writer.Option) error {
	return d.Parse(&formatter{Writer: writer.New(d.Out, layout...), Reporter: d.Report, out: d.Out}, sax.StreamText())
}

// A formatter is an indenting writer that reports problems.
type formatter struct {
	*writer.Writer
	*diag.Reporter
	out io.Writer
}

// StartDocument starts afresh, since the document before may have been broken off.
func (f *formatter) StartDocument(d handler.Document) error {
	f.Reset(f.out)
	return f.Writer.StartDocument(d)
}

// SkippedEntity keeps the reference. Where that cannot be done it fails, since text would be lost.
func (f *formatter) SkippedEntity(e handler.Entity, why *sax.Error) error {
	if err := f.Writer.SkippedEntity(e, why); err != nil {
		return err
	}
	return f.Warning(why)
}
