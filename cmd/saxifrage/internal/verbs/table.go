package verbs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/encode"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/lines"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// Table returns the verb table.
func Table() *Verb {
	v := new(tableVerb)
	return &Verb{
		Name:      "table",
		Arguments: "PATH NAME=FIELD...",
		Summary:   "print a CSV row for each element at PATH",
		Help: pathHelp + `

A FIELD is a path from that element, such as title, .//b, a[last()]/@id or "."
for itself. An element gives all the text inside it, and a/text() only its own.
../@id and ../title take what an ancestor has before the element. name(), file()
and line() say what and where the element is.
NAME=FIELD takes the first match, and NAME+=FIELD takes all, joined by "|".
Write a file whose name has "=" in it as ./name, or after "--".

Examples:
  saxifrage table /osm/node id=@id lat=@lat lon=@lon keys+=tag/@k monaco.osm.bz2
  saxifrage table --json //page title=title changed=revision/timestamp dump.xml.xz
  saxifrage table //revision page=../title id=id 'line=line()' dump.xml.xz
  saxifrage table //c cell=@r value=v --member xl/worksheets/sheet1.xml book.xlsx`,
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "JSON Lines; NAME+= gives an array", Destination: &v.json},
			&cli.BoolFlag{Name: "keep-formulas", Usage: "put no apostrophe before a cell that a spreadsheet would run", Destination: &v.keepFormulas},
			&cli.BoolFlag{Name: "trim", Usage: "drop white space from both ends of each value", Destination: &v.trim},
			v.jobs.flag(),
		},
		Plan: v.plan,
	}
}

type tableVerb struct {
	json, keepFormulas, trim bool
	jobs                     jobCount

	names   []string
	columns []records.Column
	notes   []*columnNotes
	formula lines.Note
	printer *lines.Printer
}

type columnNotes struct{ matched, matchedMore, hasBar lines.Note }

func (v *tableVerb) plan(args *Args) (*batch.Task, error) {
	path, err := args.TakePath("table")
	if err != nil {
		return nil, err
	}
	if v.printer, err = lines.NewPrinter(path, v.newEncoder); err != nil {
		return nil, err
	}
	var files []string
	for _, word := range args.Words {
		if strings.HasPrefix(word, "/") || strings.HasPrefix(word, "./") || !strings.Contains(word, "=") {
			files = append(files, word)
		} else if err := v.addColumn(word); err != nil {
			return nil, err
		}
	}
	if len(v.columns) == 0 {
		return nil, errors.New("table needs a column after its PATH, such as id=@id")
	}
	args.Words = files
	v.printer.Columns = v.columns
	return &batch.Task{
		Files: args.Files(), Begin: v.printHeader, Read: v.printer.Print, End: v.warnAtEnd,
		Jobs: v.jobs.cores(), Divides: true,
	}, nil
}

// addColumn takes NAME=FIELD or NAME+=FIELD.
func (v *tableVerb) addColumn(word string) error {
	name, field, _ := strings.Cut(word, "=")
	name, all := strings.CutSuffix(name, "+")
	switch {
	case name == "":
		return fmt.Errorf("the column %q has no name; write NAME=FIELD", word)
	case slices.Contains(v.names, name):
		return fmt.Errorf("two columns are called %s", name)
	}
	column := records.Column{Path: field, All: all}
	if _, err := records.NewRow(column); err != nil {
		return fmt.Errorf("column %s: %w", name, err)
	}
	notes := new(columnNotes)
	notes.matchedMore.Warning = fmt.Sprintf("column %s matches more than once here, and takes the first; write %[1]s+= to take all", name)
	notes.hasBar.Warning = fmt.Sprintf(`a value of column %s has a "|", which also joins the values; --json keeps them apart`, name)
	v.names = append(v.names, name)
	v.columns = append(v.columns, column)
	v.notes = append(v.notes, notes)
	return nil
}

func (v *tableVerb) newTable(onFormula func()) *encode.Table {
	table := &encode.Table{Names: v.names, Columns: v.columns, Trim: v.trim}
	if !v.keepFormulas {
		table.OnFormula = onFormula
	}
	return table
}

func (v *tableVerb) printHeader(s batch.Streams) error {
	if v.json {
		return nil
	}
	var header encode.Buffer
	v.newTable(func() { v.formula.Count++ }).CSVHeader(&header)
	return s.Out.PrintLine(header.Bytes)
}

func (v *tableVerb) newEncoder(line *lines.Line) lines.Encoder {
	row, _ := records.NewRow(v.columns...) // addColumn has tried each
	table := v.newTable(func() { line.Note(&v.formula) })
	table.OnBar = func(column int) { line.NoteOnce(&v.notes[column].hasBar) }
	addRow := table.CSVRow
	if v.json {
		addRow = table.JSONRow
	}
	// Beyond so many bytes, the white space that --trim drops from a row counts as if it were printed.
	const freeSpace = 256
	// All the rows of a file share its name, so the name is spelled only when it changes.
	systemID, name := "", fileName("")
	return func(record *records.Record) error {
		if record.Start.SystemID != systemID {
			systemID = record.Start.SystemID
			name = fileName(systemID)
		}
		record.Start.SystemID = name
		if err := record.Fill(row); err != nil {
			return err
		}
		v.noteMatches(row, line)
		err := addRow(&line.Buffer, row)
		if table.Trimmed > freeSpace {
			line.Cost = table.Trimmed
		}
		return err
	}
}

// fileName returns the value of file() for a system ID. A name from a tar archive or a folder may hold
// bytes that are not UTF-8. Those are spelled as in diagnostics, so that different names stay different.
func fileName(systemID string) string {
	if utf8.ValidString(systemID) {
		return cmp.Or(systemID, diag.StdinName)
	}
	keepAll := func(rune) bool { return true }
	return string(quote.AppendEscaped(nil, systemID, keepAll))
}

func (v *tableVerb) noteMatches(row *records.Row, line *lines.Line) {
	for i, notes := range v.notes {
		matches := row.Matches(i)
		if matches > 0 {
			line.NoteOnce(&notes.matched)
		}
		if matches > 1 && !v.columns[i].All {
			line.NoteOnce(&notes.matchedMore)
		}
	}
}

// warnAtEnd gives the warnings that need all the records.
func (v *tableVerb) warnAtEnd(s batch.Streams, readAll bool) error {
	for i, name := range v.names {
		if readAll && v.printer.AnyRecord() && !v.notes[i].matched.Seen() {
			s.Report.Printf("saxifrage: warning: column %s never matched: no record has %s", name, v.columns[i].Path)
		}
	}
	if v.formula.Count > 0 {
		s.Report.Printf("saxifrage: warning: %d of the cells would run as a formula in a spreadsheet, and got an apostrophe in front; --keep-formulas leaves them as they are", v.formula.Count)
	}
	return nil
}
