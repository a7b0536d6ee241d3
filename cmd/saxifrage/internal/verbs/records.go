package verbs

import (
	"errors"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/encode"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/lines"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
)

// Records returns the verb records.
func Records() *Verb {
	v := new(recordsVerb)
	v.lostOrder.Warning = "this record has text among its elements, and --compact loses their order; --json alone keeps it"
	return &Verb{
		Name:      "records",
		Arguments: "PATH",
		Summary:   "print each element at PATH on a line, as XML or JSON",
		Help: `Prints each element at PATH on one line, as an XML document of its own.

` + pathHelp + `

Examples:
  saxifrage records /osm/node monaco.osm.bz2
  saxifrage records --json --compact --list tag '//node|//way' monaco.osm.bz2
  saxifrage records "//page[ns='0']" dump.xml.xz
  saxifrage records --raw "//item[@id='7']" shop.xml`,
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "JSON Lines, in a shape that keeps everything", Destination: &v.json},
			&cli.BoolFlag{Name: "compact", Usage: "with --json: the shape of Python's xmltodict", Destination: &v.compact},
			&cli.StringSliceFlag{Name: "list", Usage: "with --compact: `NAME` is always an array", Destination: &v.lists},
			&cli.BoolFlag{Name: "raw", Usage: "the record's own bytes, line breaks and all", Destination: &v.raw},
			v.jobs.flag(),
		},
		Plan: v.plan,
	}
}

type recordsVerb struct {
	json, compact, raw bool
	lists              []string
	jobs               jobCount
	lostOrder          lines.Note
}

func (v *recordsVerb) plan(args *Args) (*batch.Task, error) {
	path, err := args.TakePath("records")
	switch {
	case err != nil:
		return nil, err
	case v.compact && !v.json:
		return nil, errors.New("--compact goes with --json")
	case len(v.lists) > 0 && !v.compact:
		return nil, errors.New("--list goes with --json --compact")
	case v.raw && v.json:
		return nil, errors.New("--raw and --json cannot be combined")
	}
	printer, err := lines.NewPrinter(path, v.newEncoder)
	return &batch.Task{Files: args.Files(), Read: printer.Print, Jobs: v.jobs.cores(), Divides: true}, err
}

func (v *recordsVerb) newEncoder(line *lines.Line) lines.Encoder {
	switch {
	case v.raw:
		return func(record *records.Record) error { return copyRaw(record, line) }
	case v.compact:
		compact := &encode.Compact{Lists: v.lists}
		return func(record *records.Record) error { return v.encodeCompact(compact, record, line) }
	case v.json:
		json := new(encode.ElementJSON)
		return func(record *records.Record) error { return json.Encode(record, &line.Buffer) }
	}
	xml := writer.New(nil, writer.SingleLine())
	return func(record *records.Record) error {
		xml.Reset(&line.Buffer)
		return record.Send(xml)
	}
}

func copyRaw(record *records.Record, line *lines.Line) error {
	raw, err := record.Raw()
	if err == nil {
		_, err = line.Write(raw)
	}
	return err
}

func (v *recordsVerb) encodeCompact(compact *encode.Compact, record *records.Record, line *lines.Line) error {
	// Each record is sent all the declarations in scope. Beyond so many, they count as if they were printed.
	const freeDeclarations, declarationSize = 256, 16
	err := compact.Encode(record, &line.Buffer)
	if compact.LostOrder {
		line.NoteOnce(&v.lostOrder)
	}
	if compact.Declarations > freeDeclarations {
		line.Cost = declarationSize * compact.Declarations
	}
	return err
}
