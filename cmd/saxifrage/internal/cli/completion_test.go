package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

// typeInto starts the shell $1 on a terminal of its own, loads the script, and types the line $2 and
// a Tab. It then types $3, which must print "done" and the line as it has become.
const typeInto = `
zmodload zsh/zpty
zpty shell $1
zpty -w shell "$4; echo load''ed"
zpty -r shell seen '*loaded*'
zpty -wn shell "$2"$'\t'"$3"
zpty -r shell seen '*done:*:end*'
print -r -- $seen
zpty -d shell
`

func TestTabRunsNothingInARealShell(t *testing.T) {
	// Control-A and Control-E go to the line's ends. The quotation marks make the line a text to print.
	const printLine = "\x01echo 'do''ne:\x05:e''nd'\n"
	zsh := xmltest.Program(t, "zsh")
	for shell, c := range map[string]struct{ start, load string }{
		"bash": {"bash --norc", "source script"},
		"zsh":  {"zsh -f", "bindkey -e; autoload compinit; compinit -uD; source script"},
		"fish": {"fish --no-config", "source script"},
	} {
		xmltest.Program(t, shell)
		for line, want := range map[string]string{
			"saxifrage format a.xml > keep.csv --rep":    "keep.csv --repair",
			"saxifrage format $(touch ran) -- --no-doc":  "$(touch ran) -- --no-doc",
			"saxifrage --valid ext":                      "--valid extract",
			"saxifrage records --json > keep.csv --comp": "--compact",
			"saxifrage check kee":                        "check keep.csv",
		} {
			t.Run(shell+": "+line, func(t *testing.T) {
				is := is.New(t)
				folder := t.TempDir()
				_, script, _ := call("", "completion", shell)
				for name, content := range map[string]string{"script": script, "keep.csv": "kept", "saxifrage": "#!/bin/sh\ntouch ran\n"} {
					is.NoErr(os.WriteFile(filepath.Join(folder, name), []byte(content), 0o700))
				}
				terminal := exec.CommandContext(t.Context(), zsh, "-fc", typeInto, "-", c.start, line, printLine, c.load)
				terminal.Dir = folder
				terminal.Env = []string{"TERM=dumb", "COLUMNS=500", "HOME=" + t.TempDir(), "PATH=" + folder + ":" + os.Getenv("PATH")}
				screen, err := terminal.Output()
				is.NoErr(err)
				_, completed, _ := strings.Cut(string(screen), "done:")
				if !strings.Contains(completed, want) {
					t.Errorf("the line has become %q, which lacks %q", completed, want)
				}
				kept, err := os.ReadFile(filepath.Join(folder, "keep.csv"))
				is.NoErr(err)
				is.Equal(string(kept), "kept")
				_, err = os.Stat(filepath.Join(folder, "ran"))
				is.True(os.IsNotExist(err)) // something was run
			})
		}
	}
}

func TestAskingForCandidatesRunsNoVerb(t *testing.T) {
	for line, want := range map[string]string{
		"records --com": "--compact\n",
		"count -- -":    "",
		"count -":       "--jobs\n",
		"count x":       "",
		"":              "table\n",
	} {
		is := is.New(t)
		status, stdout, stderr := call("<a/>", append(strings.Fields(line), candidatesFlag)...)
		is.Equal(status, diag.Good)
		is.Equal(stderr, "")
		is.True(strings.Contains(stdout, want))
		is.True(!strings.Contains(stdout, "1 0 0 0")) // count has run
	}
}
