//go:build linux

package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/matryer/is"
	"golang.org/x/sys/unix"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
)

func TestAnErrorEndsTheRunThoughALaterPipeNeverOpens(t *testing.T) {
	is := is.New(t)
	t.Chdir(t.TempDir())
	is.NoErr(os.Mkdir("folder", 0o700))
	is.NoErr(os.WriteFile("folder/bad.xml", []byte("<a>"), 0o600))
	is.NoErr(unix.Mkfifo("pipe", 0o600))
	for _, line := range []string{"count --jobs 2 folder/bad.xml pipe", "count --jobs 2 --member * folder pipe"} {
		status, _, stderr := call("", strings.Fields(line)...)
		is.Equal(status, diag.Malformed)
		is.True(strings.HasPrefix(stderr, "folder/bad.xml:1:4: "))
	}
}

// openTerminal returns both ends of a new pseudoterminal.
func openTerminal(t *testing.T) (screen, terminal *os.File) {
	is := is.New(t)
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	is.NoErr(err)
	t.Cleanup(func() { is.NoErr(screen.Close()) })
	is.NoErr(unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetUint32(int(screen.Fd()), unix.TIOCGPTN)
	is.NoErr(err)
	terminal, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	is.NoErr(err)
	return screen, terminal
}

func TestNoVerbSendsControlCharactersToATerminal(t *testing.T) {
	const doc = "<a k='\u009b\x7f'>\u009b\x7f<?p \u009b\x7f?></a>"
	for _, line := range []string{"canon", "format", "events", "extract a", "records a", "records a --raw", "records a --json", "table a v=."} {
		t.Run(line, func(t *testing.T) {
			is := is.New(t)
			screen, terminal := openTerminal(t)
			is.Equal(Run(strings.Fields(line), strings.NewReader(doc), terminal, io.Discard), diag.Good)
			is.NoErr(terminal.Close())
			shown, _ := io.ReadAll(screen) // it ends with an error, since the other end is closed
			is.True(len(shown) > 0)
			is.Equal(strings.IndexAny(string(shown), "\u009b\x7f"), -1)
		})
	}
}
