package verbs

import (
	"math"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/encode"
	"github.com/saxifrage-xml/saxifrage/handler"
)

// Events returns the verb events.
func Events() *Verb {
	var json bool
	return &Verb{
		Name:    "events",
		Summary: "print every event, one a line",
		Help: `Prints every event, DTD declarations included, with its line and column.

Examples:
  saxifrage events page.xhtml
  saxifrage events --json --external page.xhtml`,
		Flags:   []cli.Flag{&cli.BoolFlag{Name: "json", Usage: "JSON Lines", Destination: &json}},
		Ignores: []string{maxRecordSizeFlag},
		Plan: func(args *Args) (*batch.Task, error) {
			printer := func(s batch.Streams, systemID string) handler.Content {
				return handler.NewRelay((&eventPrinter{Streams: s, json: json, systemID: systemID}).print)
			}
			return &batch.Task{
				Files:      args.Files(),
				Read:       func(d *batch.Document) error { return d.Parse(printer(d.Streams, d.SystemID)) },
				DTDHandler: func(s batch.Streams) handler.Content { return printer(s, "") },
			}, nil
		},
	}
}

type eventPrinter struct {
	batch.Streams
	json     bool
	systemID string // of the document
	locator  handler.Locator
	line     []byte
}

func (p *eventPrinter) print(e *handler.Event) error {
	switch e.Kind {
	case handler.KindLocator:
		p.locator = e.Locator
		return nil
	case handler.KindWarning, handler.KindInvalid:
		return p.Report.Problem(e)
	case handler.KindSkippedEntity:
		_ = p.Report.Problem(e) // it never fails
	}
	at, _ := p.locator.Span()
	if !p.json {
		p.line = encode.AppendEvent(p.line[:0], e, &at, p.systemID)
		return p.Out.PrintLine(p.line)
	}
	if err := p.Out.Limit.CheckMore(namespaceBytes(e)); err != nil {
		return err
	}
	p.line = encode.AppendEventJSON(p.line[:0], e, at)
	return p.Out.PrintLine(p.line)
}

// namespaceBytes returns how much an event's JSON takes for its attributes' namespaces, which one
// tag can repeat without end.
func namespaceBytes(e *handler.Event) (size int) {
	for i := 0; e.Kind == handler.KindStartElement && i < len(e.Attrs) && size < math.MaxInt/2; i++ {
		size += len(e.Attrs[i].Name.Space)
	}
	return size
}
