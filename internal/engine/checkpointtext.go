package engine

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"strconv"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// Users store this form, so every later release must read it. docs/checkpoints.md describes it.
const (
	checkpointName    = "saxifrage-checkpoint/"
	checkpointVersion = "1"
)

// The flags.
const (
	rootEndedFlag = 1 << iota
	bomFlag
)

// ErrBadCheckpoint is wrapped by the error for text that is no checkpoint.
var ErrBadCheckpoint = errors.New("sax: bad checkpoint")

// Text returns c in its stored form.
func (c *Checkpoint) Text() []byte {
	flags := 0
	if c.RootEnded {
		flags |= rootEndedFlag
	}
	if c.SawBOM {
		flags |= bomFlag
	}
	b := []byte(checkpointName + checkpointVersion)
	add := func(name string, x Extent) {
		b = fmt.Appendf(b, ";%s=%d,%d,%d,%d", name, x.Offset, x.Line, x.Column, x.Size)
	}
	add("prolog", c.Prolog)
	for _, tag := range c.Open {
		add("open", tag)
	}
	add("at", Extent{c.At, c.Recent})
	b = fmt.Appendf(b, ";state=%d,%d,%d,%d", flags, c.Spending.Spent, c.Spending.Input, c.Digest)
	return fmt.Appendf(b, ";check=%08x", crc32.ChecksumIEEE(b))
}

// ParseCheckpoint reads the stored form. White space may surround it.
func ParseCheckpoint(text string) (*Checkpoint, error) {
	text = strings.TrimSpace(text)
	fields := strings.Split(text, ";")
	version, isCheckpoint := strings.CutPrefix(fields[0], checkpointName)
	switch {
	case !isCheckpoint:
		return nil, fmt.Errorf("%w: %s does not start with %q", ErrBadCheckpoint, quote.Text(text), checkpointName)
	case version != checkpointVersion:
		return nil, fmt.Errorf("%w: version %s is unknown; this release reads version %s", ErrBadCheckpoint, quote.Text(version), checkpointVersion)
	}
	c := new(Checkpoint)
	for _, field := range fields[1:] {
		name, values, _ := strings.Cut(field, "=")
		c.set(name, fourNumbers(name, values))
	}
	// Writing it again checks the sum, the spelling and the order of the fields at once.
	if string(c.Text()) != text || !c.isInOrder() {
		return nil, fmt.Errorf("%w: it is damaged or cut off", ErrBadCheckpoint)
	}
	return c, nil
}

// fourNumbers leaves 0 for what is missing, or is no number that a checkpoint could have.
func fourNumbers(field, list string) (numbers [4]int64) {
	const maxNumber = math.MaxInt64 / 4 // so that no sum overflows
	for i, text := range strings.SplitN(list, ",", len(numbers)) {
		n, err := strconv.ParseInt(text, 10, 64)
		isInput := field == "state" && i == 2
		if err == nil && (0 <= n && n < maxNumber || isInput && n >= unlimitedInput) {
			numbers[i] = n
		}
	}
	return numbers
}

func (c *Checkpoint) set(name string, n [4]int64) {
	x := Extent{window.Place{Offset: n[0], Line: n[1], Column: n[2]}, n[3]}
	switch name {
	case "prolog":
		c.Prolog = x
	case "open":
		c.Open = append(c.Open, x)
	case "at":
		c.At, c.Recent = x.Place, x.Size
	case "state":
		c.RootEnded = n[0]&rootEndedFlag != 0
		c.SawBOM = n[0]&bomFlag != 0
		c.Spending.Spent, c.Spending.Input = n[1], n[2]
		c.Digest = uint32(n[3])
	}
}

func (c *Checkpoint) isInOrder() bool {
	end := c.Prolog.end()
	for _, tag := range c.Open {
		if tag.Offset < end || tag.Size == 0 {
			return false
		}
		end = tag.end()
	}
	return end <= c.At.Offset && c.Recent <= c.At.Offset && c.At.Line > 0 && (!c.RootEnded || len(c.Open) == 0)
}
