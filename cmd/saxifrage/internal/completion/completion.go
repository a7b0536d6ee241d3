// Package completion writes the scripts with which shells complete verbs and flags.
//
// A script holds all the words that it offers. It never runs the command or evaluates the line, so
// pressing Tab cannot start a verb or open a file that the line redirects to.
package completion

import (
	"embed"
	"io"
	"strings"
	"text/template"
)

// Shells names the shells that have a script.
var Shells = []string{"bash", "zsh", "fish", "pwsh"}

//go:embed scripts
var scripts embed.FS

// A Command lists what can be completed. No word in it may need quoting in a shell.
type Command struct {
	Flags []string // may stand before a verb
	Verbs []Verb
}

// A Verb is a verb's name with all the flags that it uses.
type Verb struct {
	Name  string
	Flags []string
}

// WriteScript writes the script for one of Shells.
func (c *Command) WriteScript(w io.Writer, shell string) error {
	script, err := template.New(shell).Funcs(template.FuncMap{"join": strings.Join}).ParseFS(scripts, "scripts/"+shell)
	if err != nil {
		return err
	}
	return script.Execute(w, c)
}

// VerbNames returns the names of the verbs.
func (c *Command) VerbNames() []string {
	var names []string
	for _, verb := range c.Verbs {
		names = append(names, verb.Name)
	}
	return names
}

// Candidates returns the words that may complete the arguments, as a script would. A last argument
// that starts with a hyphen is taken for the start of a flag.
func (c *Command) Candidates(args []string) []string {
	flags, hasVerb := c.flagsFor(args)
	if len(args) == 0 || !strings.HasPrefix(args[len(args)-1], "-") {
		if hasVerb {
			return nil // the shell offers files
		}
		return c.VerbNames()
	}
	var matching []string
	for _, flag := range flags {
		if strings.HasPrefix(flag, args[len(args)-1]) {
			matching = append(matching, flag)
		}
	}
	return matching
}

func (c *Command) flagsFor(args []string) (flags []string, hasVerb bool) {
	for _, arg := range args {
		for _, verb := range c.Verbs {
			if verb.Name == arg {
				return verb.Flags, true
			}
		}
	}
	return c.Flags, false
}
