package verbs

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Format returns the verb format.
func Format() *Verb {
	return &Verb{
		Name:    "format",
		Summary: "print the document, indented",
		Help: `Prints the document in UTF-8, indented by two spaces where an element holds only
elements. That adds white space, so <t><b>Sp</b><b>an</b></t> is no longer one
word; xml:space="preserve", or a DTD that declares <t> mixed, prevents it.
Entities come out expanded, and default attributes as if they had been given.

Examples:
  saxifrage format config.xml
  saxifrage format --repair all feed.xml > clean.xml`,
		Ignores: []string{maxRecordSizeFlag},
		Plan: func(args *Args) (*batch.Task, error) {
			return &batch.Task{Files: args.Files(), Read: format}, nil
		},
	}
}

func format(d *batch.Document) error {
	return d.Parse(&formatter{Writer: writer.New(d.Out, writer.Indent("  ")), Reporter: d.Report, out: d.Out}, sax.StreamText())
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
