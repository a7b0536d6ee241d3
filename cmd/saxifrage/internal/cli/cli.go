// Package cli reads the command line, and runs the verb that it names.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/verbs"
)

// allVerbs lists them as the help does. A new verb needs a file in package verbs, and a place here.
func allVerbs() []*verbs.Verb {
	return []*verbs.Verb{
		verbs.Paths(), verbs.Table(), verbs.Records(), verbs.Extract(), verbs.Format(),
		verbs.Check(), verbs.Count(), verbs.Events(), verbs.Canon(),
	}
}

const description = `"-" or no file is standard input. gzip, bzip2, xz, zstd, zip and tar are
recognised by their content. Flags may stand before or after the files.

Examples:
  saxifrage paths monaco.osm.bz2
  saxifrage table /osm/node id=@id lat=@lat lon=@lon monaco.osm.bz2
  saxifrage check --valid book.xml
  saxifrage format --repair all feed.xml

Exit status: 0 good, 1 not well-formed or past a limit, 2 wrong call or
unreadable file, 3 well-formed but invalid.`

// A run is one call of the command.
type run struct {
	*shared
	stdin   io.Reader
	stdout  io.Writer
	literal []string // the words after "--"
	status  diag.Status

	wantsVersion bool
}

// Run runs the command with the arguments after its name, and returns the exit status.
func Run(args []string, stdin io.Reader, stdout, stderr io.Writer) diag.Status {
	r := &run{shared: newShared(stderr), stdin: stdin, stdout: stdout}
	root := r.rootCommand()
	if i := slices.Index(args, candidatesFlag); i >= 0 {
		printCandidates(root, args[:i])
		return diag.Good
	}
	args, r.literal = arrange(root, args)
	hideIgnoredFlags(root, args)
	if err := root.Run(context.Background(), append([]string{root.Name}, args...)); err != nil {
		r.console.Line("saxifrage: " + err.Error())
		r.console.Line(`Run "saxifrage --help" for usage.`)
		return diag.UsageError
	}
	return r.status
}

func (r *run) rootCommand() *cli.Command {
	root := &cli.Command{
		Name:        "saxifrage",
		Usage:       "check, list and take apart XML of any size",
		UsageText:   "saxifrage VERB [flags] [FILE...]",
		Description: description,
		Flags:       append(r.flags, &cli.BoolFlag{Name: "version", Usage: "print the version", Destination: &r.wantsVersion}),
		Action:      r.runWithoutVerb,
		Writer:      r.stdout,
		ErrWriter:   r.console.To,

		OnUsageError:   suggestFlag,
		ExitErrHandler: func(context.Context, *cli.Command, error) {}, // Run reports it
	}
	for _, verb := range allVerbs() {
		root.Commands = append(root.Commands, &cli.Command{
			Name: verb.Name, Usage: verb.Summary, Description: verb.Help, Flags: verb.Flags,
			ArgsUsage: strings.TrimSpace(verb.Arguments + " [FILE...]"),
			Action:    func(_ context.Context, c *cli.Command) error { return r.runVerb(verb, c.Args().Slice()) },

			HideHelpCommand:           true, // a file may be called help
			DisableSliceFlagSeparator: true,
			OnUsageError:              suggestFlag,
			CommandNotFound:           showOwnHelp,
		})
	}
	root.Commands = append(root.Commands, completionCommand())
	return root
}

// suggestFlag adds the nearest flag's name to the error for one that is unknown.
func suggestFlag(_ context.Context, c *cli.Command, err error, _ bool) error {
	name, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: -")
	if !unknown {
		return err
	}
	nearest := cli.SuggestFlag(slices.Concat(c.Flags, c.Root().Flags), name, false)
	dashes := "--"
	if len(name) == 1 {
		dashes = "-"
	}
	return fmt.Errorf("%s has no flag %s%s%s", c.Name, dashes, name, suggestion(name, nearest))
}

// suggestion returns the end of an error that offers the nearest word for one that was typed. It is empty
// unless the two share half of what was typed, at their starts and ends.
func suggestion(typed, nearest string) string {
	word := strings.TrimLeft(nearest, "-")
	shorter := min(len(typed), len(word))
	head, tail := 0, 0
	for head < shorter && typed[head] == word[head] {
		head++
	}
	for head+tail < shorter && typed[len(typed)-1-tail] == word[len(word)-1-tail] {
		tail++
	}
	if word == "" || 2*(head+tail) < len(typed) {
		return ""
	}
	return "; did you mean " + nearest + "?"
}

// showOwnHelp answers --help after a verb's arguments, which urfave/cli takes for a topic.
func showOwnHelp(ctx context.Context, verb *cli.Command, _ string) {
	_ = cli.ShowCommandHelp(ctx, verb.Root(), verb.Name) // the verb exists
}

func (r *run) runWithoutVerb(_ context.Context, root *cli.Command) error {
	switch word := root.Args().First(); {
	case r.wantsVersion:
		return r.printVersion()
	case word == "":
		return errors.New("expected a verb, such as paths, table or check")
	default:
		return fmt.Errorf("unknown verb %q%s", word, suggestion(word, cli.SuggestCommand(root.Commands, word)))
	}
}

func (r *run) runVerb(verb *verbs.Verb, words []string) error {
	if r.wantsVersion {
		return r.printVersion()
	}
	if err := r.settle(); err != nil {
		return err
	}
	task, err := verb.Plan(&verbs.Args{Words: words, Literal: r.literal})
	if err != nil {
		return err
	}
	r.status = batch.Run(&r.Settings, task, r.stdin, r.stdout, &r.console)
	return nil
}

func (r *run) printVersion() error {
	version := "(unknown version)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	_, err := fmt.Fprintln(r.stdout, "saxifrage", version, runtime.Version())
	return err
}
