package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/completion"
)

// candidatesFlag is how the scripts of urfave/cli ask for candidates. Users may still have one installed.
const candidatesFlag = "--generate-shell-completion"

const completionHelp = `Prints a script that completes verbs and flags. To load it:

  bash   source <(saxifrage completion bash)
  zsh    source <(saxifrage completion zsh)
  fish   saxifrage completion fish | source
  pwsh   saxifrage completion pwsh | Out-String | Invoke-Expression`

func completionCommand() *cli.Command {
	command := &cli.Command{Name: "completion", Usage: "print a script that completes verbs and flags", Description: completionHelp}
	for _, shell := range completion.Shells {
		command.Commands = append(command.Commands, &cli.Command{
			Name: shell, Usage: "the script for " + shell,
			Action: func(_ context.Context, c *cli.Command) error {
				return wordsOf(c.Root()).WriteScript(c.Root().Writer, shell)
			},
		})
	}
	return command
}

// printCandidates answers candidatesFlag, which follows args.
func printCandidates(root *cli.Command, args []string) {
	for _, word := range wordsOf(root).Candidates(args) {
		_, _ = fmt.Fprintln(root.Writer, word) // the shell has gone if this fails
	}
}

func wordsOf(root *cli.Command) *completion.Command {
	words := &completion.Command{Flags: flagNames(root.Flags)}
	for _, verb := range root.Commands {
		words.Verbs = append(words.Verbs, completion.Verb{Name: verb.Name, Flags: flagNames(usedFlags(root, verb))})
	}
	return words
}

func flagNames(flags []cli.Flag) []string {
	names := []string{"--help"}
	for _, flag := range flags {
		names = append(names, "--"+flag.Names()[0])
	}
	slices.SortFunc(names, strings.Compare)
	return slices.Compact(names)
}
