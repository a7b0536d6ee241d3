package main

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"sync/atomic"
	"unicode"
	"unicode/utf8"
)

// outputStart is how much may be printed before the output limit applies.
const outputStart = 64 << 20

// A meter weighs the output against the input. A small document can ask for a namespace, a path or
// an ancestor's attribute to be printed over and over.
type meter struct {
	to      io.Writer
	factor  int64
	input   atomic.Int64 // unpacked, with the external entities
	printed int64

	// Bytes that count towards the limit but are never printed, such as the namespace declarations
	// that --compact drops. Write leaves them out, or it would refuse lines that admit has let through.
	charged int64
}

// A limitError is a limit of the command's own.
type limitError struct{ what, limit, flag string }

func (e *limitError) Error() string {
	return fmt.Sprintf("%s exceeds the limit of %s; raise it with --%s", e.what, e.limit, e.flag)
}

// check returns an error if size bytes of output are too many. Any goroutine may call it.
func (m *meter) check(size int64) error {
	if size <= outputStart || float64(size) <= float64(m.factor)*float64(m.input.Load()) {
		return nil
	}
	return &limitError{"the output", fmt.Sprintf("%d times the input, once past %d bytes", m.factor, outputStart), "max-output"}
}

func (m *meter) Write(b []byte) (int, error) {
	if err := m.check(m.printed + int64(len(b))); err != nil {
		return 0, err
	}
	n, err := m.to.Write(b)
	m.printed += int64(n)
	return n, err
}

// An output is standard output, buffered. The buffer keeps its first error, and returns it from then on.
type output struct {
	*bufio.Writer
	meter *meter
}

func newOutput(to io.Writer, factor int64) output {
	m := &meter{to: to, factor: factor}
	return output{bufio.NewWriterSize(m, 64<<10), m}
}

// admit returns an error if size more bytes would pass the limit, so that no part of them is printed.
func (o output) admit(size int) error {
	return o.meter.check(o.meter.printed + o.meter.charged + int64(o.Buffered()) + int64(size))
}

// writeThrough spares a long b the copy into the buffer.
func (o output) writeThrough(b []byte) error {
	if len(b) < o.Size()/4 {
		_, err := o.Write(b)
		return err
	}
	if err := o.Flush(); err != nil {
		return err
	}
	if _, err := o.meter.Write(b); err != nil {
		return fmt.Errorf("writing the output: %w", err)
	}
	return nil
}

func (o output) printLine(line []byte) error {
	_, _ = o.Write(line)
	return o.WriteByte('\n')
}

// A terminal spells out the control characters of formats that have no escapes of their own.
type terminal struct {
	to   io.Writer
	held []byte // the start of a character that the last write has cut
}

func (t *terminal) Write(b []byte) (int, error) {
	var safe []byte
	text := append(t.held, b...)
	for len(text) > 0 && utf8.FullRune(text) {
		r, size := utf8.DecodeRune(text)
		if r == '\n' || r == '\t' || !unicode.IsControl(r) && (r != utf8.RuneError || size > 1) {
			safe = append(safe, text[:size]...)
		} else {
			quoted := strconv.Quote(string(text[:size]))
			safe = append(safe, quoted[1:len(quoted)-1]...)
		}
		text = text[size:]
	}
	t.held = append([]byte(nil), text...)
	_, err := t.to.Write(safe)
	return len(b), err
}
