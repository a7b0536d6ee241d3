package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"
)

const (
	progressAfter = time.Second
	progressEvery = 200 * time.Millisecond
	eraseLine     = "\r\x1b[K"
)

// A progressLine is the last line of a terminal, while a long run lasts.
type progressLine struct {
	enabled, shown bool
	due            time.Time
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	null, _ := os.Stat(os.DevNull) // a device too
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && !os.SameFile(info, null)
}

func (r *reporter) showProgress(name string, done, size int64) {
	p := &r.progress
	if !p.enabled {
		return
	}
	now := time.Now()
	if p.due.IsZero() {
		p.due = now.Add(progressAfter)
	}
	if now.Before(p.due) {
		return
	}
	line := fmt.Sprintf("%.40s: %d MB", printable(filepath.Base(name)), done/1e6)
	if size > 0 {
		line += fmt.Sprintf(" of %d (%d%%)", size/1e6, 100*done/size)
	}
	p.shown, p.due = true, now.Add(progressEvery)
	r.write(eraseLine + line)
}

func (r *reporter) hideProgress() {
	if r.progress.shown {
		r.progress.shown = false
		r.write(eraseLine)
	}
}
