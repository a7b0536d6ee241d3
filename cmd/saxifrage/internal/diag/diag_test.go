package diag

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/matryer/is"
)

func TestProgress(t *testing.T) {
	var stderr strings.Builder
	c := &Console{To: &stderr, ShowsProgress: true, progressDue: time.Now().Add(-time.Hour)}
	c.ShowProgress("dir/big\x1b.xml", func() (done, size int64) { return 25e6, 100e6 })
	c.Line("a\nb")
	is.New(t).Equal(stderr.String(), `big\x1b.xml: 25 MB of 100 (25%)`+"\r"+strings.Repeat(" ", 31)+"\r"+`a\nb`+"\n")
}

func TestSafeWriterSpellsOutControlsHoweverTheTextIsCut(t *testing.T) {
	const text, want = "é\x1b[2J\t😀\u009b\r\xff\u200d\n", `é\x1b[2J` + "\t😀" + `\u009b\r\xff` + "\u200d\n"
	for cut := range len(text) {
		var terminal strings.Builder
		w := SafeWriter(&terminal)
		for _, part := range []string{text[:cut], text[cut:]} {
			n, err := io.WriteString(w, part)
			is.New(t).True(n == len(part) && err == nil)
		}
		is.New(t).Equal(terminal.String(), want)
	}
}
