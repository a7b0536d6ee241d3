package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v3"
)

// A commandLine is the arguments, arranged for urfave/cli. That takes a verb's flags only after the
// verb, and does not say where "--" stood; this command allows the one and needs the other.
type commandLine struct {
	args         []string // the verb first
	literal      []string // the words after "--"
	wantsVersion bool
}

func arrange(root *cli.Command, args []string) (line commandLine, err error) {
	if slices.Contains(args, "--generate-shell-completion") || len(args) > 0 && args[0] == "completion" {
		return commandLine{args: args}, nil
	}
	var words []string
	var given []givenFlag
	wantsHelp := false
	for len(args) > 0 && args[0] != "--" {
		var flag givenFlag
		if args[0] == "-" || !strings.HasPrefix(args[0], "-") {
			words, args = append(words, args[0]), args[1:]
		} else if flag, args, err = takeFlag(root, args); err != nil {
			return line, err
		}
		switch {
		case flag.name == "" || flag.isOff() && slices.Contains([]string{"help", "h", "version"}, flag.name):
		case flag.name == "help" || flag.name == "h":
			wantsHelp = true
		case flag.name == "version":
			line.wantsVersion = true
		default:
			given = append(given, flag)
		}
	}
	line.literal = args[min(1, len(args)):]
	if len(words) == 0 && len(line.literal) > 0 {
		words, line.literal = line.literal[:1], line.literal[1:]
	}
	if len(words) > 0 && words[0] == "help" {
		words, wantsHelp = words[1:], true
	}
	if line.wantsVersion || wantsHelp && (len(words) == 0 || words[0] == "completion") {
		line.args = append(slices.Clone(words[:min(1, len(words))]), "--help")
		return line, nil
	}
	verb, err := findVerb(root, words)
	if err != nil {
		return line, err
	}
	if wantsHelp {
		line.args = []string{verb.Name, "--help"}
		return line, nil
	}
	flagArgs, err := flagsOfVerb(root, verb, given)
	line.args = slices.Concat(words[:1], flagArgs, []string{"--"}, words[1:])
	return line, err
}

// A givenFlag is a flag on the command line, with its value.
type givenFlag struct {
	name string
	args []string
}

func (f givenFlag) isOff() bool {
	_, value, _ := strings.Cut(f.args[0], "=")
	on, err := strconv.ParseBool(value)
	return err == nil && !on
}

// takeFlag takes the flag that args starts with. It may be any verb's.
func takeFlag(root *cli.Command, args []string) (flag givenFlag, rest []string, err error) {
	name, _, hasValue := strings.Cut(strings.TrimPrefix(args[0][1:], "-"), "=")
	all := append(slices.Clone(root.Flags), cli.HelpFlag)
	for _, verb := range root.Commands {
		all = append(all, verb.Flags...)
	}
	known := lookUp(all, name)
	if known == nil {
		return flag, nil, fmt.Errorf("unknown flag --%s; did you mean %s?", name, cmp.Or(cli.SuggestFlag(all, name, false), "--help"))
	}
	count := 1
	if _, isBool := known.(*cli.BoolFlag); !isBool && !hasValue {
		count = 2
	}
	if count > len(args) {
		return flag, nil, fmt.Errorf("--%s needs a value", name)
	}
	return givenFlag{name, args[:count]}, args[count:], nil
}

func lookUp(flags []cli.Flag, name string) cli.Flag {
	for _, flag := range flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

func findVerb(root *cli.Command, words []string) (*cli.Command, error) {
	var names []string
	for _, verb := range root.Commands {
		if len(words) > 0 && verb.Name == words[0] {
			return verb, nil
		}
		names = append(names, verb.Name)
	}
	if len(words) == 0 {
		return nil, errors.New("expected a verb: " + strings.Join(names, ", "))
	}
	return nil, fmt.Errorf("unknown verb %q; the verbs are %s", words[0], strings.Join(names, ", "))
}

// flagsOfVerb returns the arguments of the given flags. One of another verb's may only be turned off.
func flagsOfVerb(root, verb *cli.Command, given []givenFlag) (args []string, err error) {
	for _, flag := range given {
		if lookUp(root.Flags, flag.name) != nil || lookUp(verb.Flags, flag.name) != nil {
			args = append(args, flag.args...)
			continue
		}
		var owners []string
		for _, other := range root.Commands {
			if lookUp(other.Flags, flag.name) != nil {
				owners = append(owners, other.Name)
			}
		}
		if !flag.isOff() {
			return nil, fmt.Errorf("--%s goes with %s only", flag.name, strings.Join(owners, " and "))
		}
	}
	return args, nil
}
