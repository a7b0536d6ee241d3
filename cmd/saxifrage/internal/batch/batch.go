// Package batch runs a verb's task on each document that the command line names: files, members of
// archives, or standard input.
package batch

import (
	"cmp"
	"io"
	"runtime"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/output"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/input"
	"github.com/saxifrage-xml/saxifrage/sax/schema"
)

// Settings is what the flags that all verbs share say.
type Settings struct {
	Members       []string
	InputOptions  []input.Option
	ParserOptions []sax.Option

	External  bool
	Root, DTD string
	Catalogs  []string
	Schemas   []string

	MaxOutput        int64
	KeepGoing, Multi bool
	SkipsLeadingJunk bool // the parser has the repair LeadingJunk
}

// A Task is what a verb does. Only Files and Read must be set.
type Task struct {
	Files []string // "-" is standard input

	// Read is called for each document. If Jobs is more than 1, it is called for several at once.
	Read func(d *Document) error
	Jobs int
	// Divides says that Read can use Document.Workers, so that a large file is best read alone.
	Divides bool

	// Begin comes before the first document, and End after the last that is read.
	Begin func(s Streams) error
	End   func(s Streams, readAll bool) error
	// DTDHandler returns the handler for the declarations of --dtd.
	DTDHandler func(s Streams) handler.Content

	KeepGoing    bool // after a bad file, whatever the flags say
	PrintsLittle bool // so the progress can be shown beside it on a terminal
}

// Streams are where output and diagnostics go.
type Streams struct {
	Out    *output.Writer
	Report *diag.Reporter
}

// A batch is one run of the command.
type batch struct {
	Streams
	settings  *Settings
	task      *Task
	stdin     io.Reader
	console   *diag.Console
	resolvers *resolvers
	schema    *schema.Schema // or nil
	options   []sax.Option   // for every document
	workers   *workers       // nil if documents are read one at a time

	status  diag.Status
	lastErr error
	stopped bool
}

// Run does the task, and returns the exit status.
func Run(settings *Settings, task *Task, stdin io.Reader, stdout io.Writer, console *diag.Console) diag.Status {
	toTerminal := diag.IsTerminal(stdout)
	console.ShowsProgress = diag.IsTerminal(console.To) && (!toTerminal || task.PrintsLittle)
	if toTerminal {
		stdout = diag.SafeWriter(stdout)
	}
	if runtime.GOOS == "windows" {
		task.Files = expandWildcards(task.Files)
	}
	b := &batch{settings: settings, task: task, stdin: stdin, console: console, options: settings.ParserOptions}
	b.Out = output.New(stdout, settings.MaxOutput)
	b.Report = console.NewReporter(b.Out)
	defer console.HideProgress()

	begun := b.end("saxifrage", b.begin())
	if begun.err != nil {
		return begun.status
	}
	b.take(begun)
	b.readAll()
	if task.End != nil {
		b.take(b.end("saxifrage", task.End(b.Streams, !b.stopped)))
	}
	return b.status
}

func (b *batch) begin() (err error) {
	if b.resolvers, err = newResolvers(b.settings, b.Out.Limit); err != nil {
		return err
	}
	if b.settings.DTD != "" {
		if err := b.loadDTD(); err != nil {
			return err
		}
	}
	if len(b.settings.Schemas) > 0 {
		if err := b.loadSchema(); err != nil {
			return err
		}
	}
	if b.task.Begin == nil {
		return nil
	}
	return b.task.Begin(b.Streams)
}

func (b *batch) loadDTD() error {
	d := b.newDocument(b.settings.DTD, b.Streams)
	if err := b.open(d, b.settings.DTD, b.settings.InputOptions); err != nil {
		return err
	}
	defer d.close()
	var listener handler.Content = &handler.Funcs{OnWarning: b.Report.Warning}
	if b.task.DTDHandler != nil {
		listener = b.task.DTDHandler(b.Streams)
	}
	options := append(d.Options(), sax.Resolver(b.resolvers.forDTD(d)))
	dtd, err := sax.LoadDTD(d, suppliedDTD{filter.New(listener)}, options...)
	b.options = append(b.options, sax.UseDTD(dtd))
	return err
}

// A suppliedDTD keeps quiet about the DTD's faults: they are reported with each document.
type suppliedDTD struct{ *filter.Filter }

func (suppliedDTD) Invalid(*sax.Error) error                       { return nil }
func (suppliedDTD) SkippedEntity(handler.Entity, *sax.Error) error { return nil }

// An outcome is how one document has ended.
type outcome struct {
	status       diag.Status
	err          error
	outputFailed bool // so no other document can be printed
}

// end reports the error, if any, with which the named document has ended.
func (s Streams) end(name string, err error) outcome {
	outputErr := s.Out.Flush()
	s.Out.EndDocument()
	err = cmp.Or(outputErr, err)
	return outcome{s.Report.End(name, err), err, outputErr != nil}
}

// take adds an outcome to the run's. Outcomes must come in the order of the documents.
func (b *batch) take(o outcome) {
	b.status = b.status.Worse(o.status)
	b.lastErr = o.err
	keepsGoing := b.settings.KeepGoing || b.task.KeepGoing
	b.stopped = b.stopped || o.outputFailed || o.err != nil && !keepsGoing
}
