// Package diag tells the user what has gone wrong, and how far a run has come.
package diag

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

const (
	progressAfter = time.Second
	progressEvery = 200 * time.Millisecond
)

// A Console is standard error. One goroutine writes to it.
type Console struct {
	To            io.Writer
	MaxErrors     int               // validity errors, and warnings, that are shown for a document
	Flags         map[string]string // by the library's name for their options
	ShowsProgress bool

	progressWidth int // of the line that shows the progress, or 0
	progressDue   time.Time
}

// Line prints text, which may hold anything, as one line.
func (c *Console) Line(text string) { c.write(quote.Escape(text) + "\n") }

func (c *Console) write(text string) {
	c.HideProgress()
	_, _ = io.WriteString(c.To, text) // there is nowhere left to report a failure
}

// flagsFor turns an error's Option into flags. It leaves out the options that have none.
func (c *Console) flagsFor(options string) string {
	var flags []string
	for option := range strings.SplitSeq(options, " or ") {
		if flag := c.Flags[option]; flag != "" {
			flags = append(flags, flag)
		}
	}
	return strings.Join(flags, " or ")
}

// ShowProgress rewrites the terminal's last line, if a long run is due for that. Position returns
// how many bytes of the file are read, and its size or 0.
func (c *Console) ShowProgress(name string, position func() (done, size int64)) {
	if !c.ShowsProgress {
		return
	}
	now := time.Now()
	if c.progressDue.IsZero() {
		c.progressDue = now.Add(progressAfter)
	}
	if now.Before(c.progressDue) {
		return
	}
	done, size := position()
	line := fmt.Sprintf("%.40s: %d MB", quote.Escape(filepath.Base(name)), done/1e6)
	if size > 0 {
		line += fmt.Sprintf(" of %d (%d%%)", size/1e6, 100*done/size)
	}
	c.write(line)
	c.progressWidth = columns(line)
	c.progressDue = now.Add(progressEvery)
}

// HideProgress erases the line of ShowProgress. It uses spaces, since not every console of Windows
// knows escape sequences.
func (c *Console) HideProgress() {
	if width := c.progressWidth; width > 0 {
		c.progressWidth = 0
		c.write("\r" + strings.Repeat(" ", width) + "\r")
	}
}
