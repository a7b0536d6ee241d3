package encode

import (
	"bytes"
	"cmp"

	"github.com/saxifrage-xml/saxifrage/handler/records"
)

// A Table says how rows are written.
type Table struct {
	Names   []string
	Columns []records.Column
	Trim    bool // white space is dropped from both ends of each value

	// OnFormula hears of each CSV cell that gets an apostrophe, since a spreadsheet would run it.
	// If it is nil, such cells stay as they are.
	OnFormula func()
	// OnBar hears of a CSV cell whose values are joined by "|", and hold that character too.
	OnBar func(column int)

	// Trimmed counts the bytes that Trim has dropped from the latest row. Many rows can share one
	// long value of white space, so these bytes must count against the output limit.
	Trimmed int
}

func (t *Table) trimmed(value []byte) []byte {
	if !t.Trim {
		return value
	}
	kept := bytes.Trim(value, " \t\r\n")
	t.Trimmed += len(value) - len(kept)
	return kept
}

// checkTrimmed returns an error if one row has dropped more than the output limit allows.
func (t *Table) checkTrimmed(b *Buffer) error {
	if t.Trimmed == 0 {
		return nil
	}
	return b.Check(int64(t.Trimmed))
}

// JSONRow adds row to b as an object.
func (t *Table) JSONRow(b *Buffer, row *records.Row) error {
	t.Trimmed = 0
	opener := `{"`
	for i, column := range t.Columns {
		b.add(opener)
		opener = `,"`
		b.Bytes = appendJSONName(b.Bytes, t.Names[i])
		b.add(`":`)
		if column.All {
			b.add("[")
		} else if row.Matches(i) == 0 {
			b.add("null")
		}
		before := `"`
		for value := range row.Values(i) {
			b.add(before)
			before = `,"`
			b.Bytes = append(appendJSON(b.Bytes, t.trimmed(value)), '"')
			if err := cmp.Or(b.grown(), t.checkTrimmed(b)); err != nil {
				return err
			}
		}
		if column.All {
			b.add("]")
		}
	}
	b.add("}")
	return nil
}

// CSVHeader adds the names of the columns to b.
func (t *Table) CSVHeader(b *Buffer) {
	for i, name := range t.Names {
		if i > 0 {
			b.add(",")
		}
		var cell csvCell
		cell.survey([]byte(name))
		t.open(b, &cell)
		b.Bytes = appendCSVInside(b.Bytes, []byte(name))
		cell.close(b)
	}
}

// CSVRow adds row to b, which must be empty.
func (t *Table) CSVRow(b *Buffer, row *records.Row) error {
	t.Trimmed = 0
	for i := range t.Columns {
		if i > 0 {
			b.add(",")
		}
		if t.addPlainCell(b, row, i) {
			continue
		}
		if err := t.addCell(b, row, i); err != nil {
			return err
		}
	}
	if len(b.Bytes)+b.Sealed == 0 {
		b.add(`""`) // readers pass over an empty line
	}
	return nil
}

// addPlainCell adds a cell that is empty, or has one value that can stand as it is. Most are so.
func (t *Table) addPlainCell(b *Buffer, row *records.Row, column int) (added bool) {
	if matches := row.Matches(column); matches != 1 {
		return matches == 0
	}
	var only []byte
	for value := range row.Values(column) {
		only = t.trimmed(value)
	}
	if mayBeFormula(only) || classesIn(only) != 0 {
		return false
	}
	b.Bytes = append(b.Bytes, only...)
	return true
}

func (t *Table) addCell(b *Buffer, row *records.Row, column int) error {
	var cell csvCell
	for value := range row.Values(column) {
		cell.survey(t.trimmed(value))
		if err := cmp.Or(b.Check(cell.size), t.checkTrimmed(b)); err != nil {
			return err
		}
	}
	if cell.has&barByte != 0 && t.Columns[column].All {
		t.OnBar(column)
	}
	t.open(b, &cell)
	joiner := ""
	for value := range row.Values(column) {
		b.add(joiner)
		joiner = "|"
		b.Bytes = appendCSVInside(b.Bytes, t.trimmed(value))
	}
	cell.close(b)
	return nil
}

func (t *Table) open(b *Buffer, cell *csvCell) {
	if cell.needsQuotes() {
		b.add(`"`)
	}
	if t.OnFormula != nil && cell.isFormula() {
		b.add("'")
		t.OnFormula()
	}
}
