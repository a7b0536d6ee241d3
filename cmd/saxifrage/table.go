package main

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/saxifrage-xml/saxifrage/handler/records"
)

// A table is the columns that the command line gives.
type table struct {
	names   []string
	columns []records.Column
	matched []atomic.Bool // in a record that has been printed

	json, keepFormulas bool
}

// add takes NAME=FIELD or NAME+=FIELD.
func (t *table) add(word string) error {
	name, field, _ := strings.Cut(word, "=")
	name, all := strings.CutSuffix(name, "+")
	switch {
	case name == "":
		return fmt.Errorf("the column %q has no name; write NAME=FIELD", word)
	case slices.Contains(t.names, name):
		return fmt.Errorf("two columns are called %s", name)
	}
	column := records.Column{Path: field, All: all}
	if _, err := records.NewRow(column); err != nil {
		return fmt.Errorf("column %s: %w", name, err)
	}
	t.names, t.columns = append(t.names, name), append(t.columns, column)
	t.matched = make([]atomic.Bool, len(t.columns))
	return nil
}

func (c *command) printHeader() error {
	if c.table.json {
		return nil
	}
	f, d := c.table.newForm(), draft{meter: c.out.meter}
	for i, name := range c.table.names {
		if i > 0 {
			d.add(",")
		}
		var cell csvCell
		cell.survey([]byte(name))
		f.open(&d, &cell)
		d.tail = appendCSVInside(d.tail, []byte(name))
		cell.close(&d)
	}
	d.add("\n")
	return c.print(line{d.tail, &extras{remarks: f.remarks}})
}

// concludeTable gives the warnings that need all the records.
func (c *command) concludeTable(complete bool) {
	for i, name := range c.table.names {
		if complete && c.anyRecord && !c.table.matched[i].Load() {
			c.report.note(fmt.Sprintf("saxifrage: warning: column %s never matched: no record has %s", name, c.table.columns[i].Path))
		}
	}
	if n := c.remarked[remark{kind: guardedFormula}]; n > 0 {
		c.report.note(fmt.Sprintf("saxifrage: warning: %d of the cells would run as a formula in a spreadsheet, and got an apostrophe in front; --keep-formulas leaves them as they are", n))
	}
}

type tableForm struct {
	*table
	row     *records.Row
	remarks []remark
}

func (t *table) newForm() *tableForm {
	row, _ := records.NewRow(t.columns...) // add has tried each
	return &tableForm{table: t, row: row}
}

func (f *tableForm) write(record *records.Record, d *draft) ([]remark, error) {
	if err := record.Fill(f.row); err != nil {
		return nil, err
	}
	f.remarks = f.remarks[:0]
	for i := range f.columns {
		matches := f.row.Matches(i)
		// Once the loop has heard of a match, it need not be told again.
		if matches > 0 && !f.matched[i].Load() {
			f.remarks = append(f.remarks, remark{firstMatch, i})
		}
		if matches > 1 && !f.columns[i].All {
			f.remarks = append(f.remarks, remark{moreMatches, i})
		}
	}
	if f.json {
		return f.remarks, f.jsonRow(d)
	}
	err := f.csvRow(d)
	return f.remarks, err
}

func (f *tableForm) jsonRow(d *draft) error {
	opener := `{"`
	for i, column := range f.columns {
		d.add(opener)
		opener = `,"`
		d.tail = append(appendJSONName(d.tail, f.names[i]), `":`...)
		if column.All {
			d.add("[")
		} else if f.row.Matches(i) == 0 {
			d.add("null")
		}
		mark := `"`
		for value := range f.row.Values(i) {
			d.add(mark)
			mark = `,"`
			if err := d.addJSON(value); err != nil {
				return err
			}
			d.add(`"`)
		}
		if column.All {
			d.add("]")
		}
	}
	d.add("}")
	return nil
}

func (f *tableForm) csvRow(d *draft) error {
	for i := range f.columns {
		if i > 0 {
			d.add(",")
		}
		if f.addPlainCell(d, i) {
			continue
		}
		if err := f.csvCell(d, i); err != nil {
			return err
		}
	}
	if d.size() == 0 {
		d.add(`""`) // readers pass over an empty line
	}
	return nil
}

// addPlainCell adds a cell that is empty, or has one short value that can stand as it is. Most are so.
func (f *tableForm) addPlainCell(d *draft, column int) (added bool) {
	if matches := f.row.Matches(column); matches != 1 {
		return matches == 0
	}
	var only []byte
	for value := range f.row.Values(column) {
		only = value
	}
	return addPlain(d, only)
}

func (f *tableForm) csvCell(d *draft, column int) error {
	var cell csvCell
	for value := range f.row.Values(column) {
		cell.survey(value)
		if err := d.meter.check(cell.size); err != nil {
			return err
		}
	}
	if cell.has&barByte != 0 && f.columns[column].All {
		f.remarks = append(f.remarks, remark{barInValue, column})
	}
	f.open(d, &cell)
	joiner := ""
	for value := range f.row.Values(column) {
		d.add(joiner)
		joiner = "|"
		if cell.has&quoteByte == 0 && d.fits(value) {
			d.tail = append(d.tail, value...)
		} else if err := d.addEscaped(value, appendCSVInside); err != nil {
			return err
		}
	}
	cell.close(d)
	return nil
}

func (f *tableForm) open(d *draft, cell *csvCell) {
	if cell.needsQuotes() {
		d.add(`"`)
	}
	if !f.keepFormulas && cell.isFormula() {
		d.add("'")
		f.remarks = append(f.remarks, remark{kind: guardedFormula})
	}
}
