// Package docs tests that the code in the README and the manual compiles, and that their links lead somewhere.
package docs

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/matryer/is"
)

const module = "github.com/saxifrage-xml/saxifrage/"

var (
	goBlock   = regexp.MustCompile("(?s)```go\n(.*?)```")
	textBlock = regexp.MustCompile("(?s)```text\n(.*?)```")
	anyBlock  = regexp.MustCompile("(?s)```.*?```")
	link      = regexp.MustCompile(`\]\(([^)#]+)[^)]*\)`)
	imports   = []string{
		"encoding/xml", "errors", "fmt", "io", "log", "os", "strings", "time", module + "sax/parallel", module + "sax/input", module + "sax/edit", module + "sax/schema",
		module + "entities", module + "handler", module + "lexer", module + "sax",
		module + "handler/filter", module + "handler/flat", module + "handler/records", module + "handler/stdxml", module + "handler/tree", module + "handler/writer",
	}
)

func pages(t *testing.T) map[string]string {
	t.Helper()
	names, _ := filepath.Glob("*.md")
	texts := map[string]string{}
	for _, name := range append(names, "../README.md", "../CONTRIBUTING.md", "../SECURITY.md") {
		text, err := os.ReadFile(name)
		is.New(t).NoErr(err)
		texts[name] = string(text)
	}
	return texts
}

// complete makes a file of a block, which is a whole program, declarations, or statements.
func complete(block string) string {
	if strings.HasPrefix(block, "package ") {
		return block
	}
	if !strings.HasPrefix(block, "type ") {
		end := "return nil\n"
		if strings.Contains("\n"+block, "\nreturn ") || strings.Contains(block, "\nfor {") {
			end = ""
		}
		block = "func _(in, dtdFile io.Reader, h handler.Content) error {\n" + block + end + "}\n"
	}
	head := "package snippet\n"
	for _, name := range imports {
		if regexp.MustCompile(`\b` + path.Base(name) + `\.[A-Z]`).MatchString(block) {
			head += fmt.Sprintf("import %q\n", name)
		}
	}
	return head + block
}

func TestCodeCompiles(t *testing.T) {
	is, scratch := is.New(t), t.TempDir()
	overlay, packages := map[string]string{}, []string{}
	for name, text := range pages(t) {
		for i, match := range goBlock.FindAllStringSubmatch(text, -1) {
			folder := fmt.Sprint(strings.TrimSuffix(path.Base(name), ".md"), i+1)
			file := filepath.Join(scratch, folder+".go")
			is.NoErr(os.WriteFile(file, []byte(complete(match[1])), 0o600))
			overlay[folder+"/code.go"], packages = file, append(packages, "./"+folder)
		}
	}
	is.True(len(packages) > 10)
	listing, err := json.Marshal(map[string]map[string]string{"Replace": overlay})
	is.NoErr(err)
	is.NoErr(os.WriteFile(filepath.Join(scratch, "overlay.json"), listing, 0o600))
	if out, err := exec.Command("go", append([]string{"build", "-overlay", filepath.Join(scratch, "overlay.json")}, packages...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestTutorialPrintsWhatItSays(t *testing.T) {
	tutorial := pages(t)["tutorial.md"]
	programs := goBlock.FindAllStringSubmatch(tutorial, -1)
	outputs := textBlock.FindAllStringSubmatch(tutorial, -1)
	is.New(t).True(len(programs) > 0)
	is.New(t).Equal(len(programs), len(outputs))
	for i, program := range programs {
		t.Run(fmt.Sprint("program ", i+1), func(t *testing.T) {
			is := is.New(t)
			file := filepath.Join(t.TempDir(), "main.go")
			is.NoErr(os.WriteFile(file, []byte(program[1]), 0o600))
			run := exec.CommandContext(t.Context(), "go", "run", file)
			run.Dir = ".." // the tutorial's programs run in the checkout
			printed, err := run.CombinedOutput()
			is.Equal(string(printed), outputs[i][1])
			is.NoErr(err)
		})
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for name, text := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(anyBlock.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(name), match[1])); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}
