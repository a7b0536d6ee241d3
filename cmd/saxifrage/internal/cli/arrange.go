package cli

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v3"
)

// arrange readies the arguments for urfave/cli, which takes a verb's flags only after the verb, and
// does not say where "--" stood. It returns them with the verb first, and the words after "--".
func arrange(root *cli.Command, args []string) (arranged, literal []string) {
	var flags, words []string
	for len(args) > 0 && args[0] != "--" {
		count := 1
		if takesValue(root, args[0]) {
			count = min(2, len(args))
		}
		if args[0] == "-" || !strings.HasPrefix(args[0], "-") {
			words = append(words, args[0])
		} else {
			flags = append(flags, args[:count]...)
		}
		args = args[count:]
	}
	literal = args[min(1, len(args)):]
	if len(words) == 0 && len(literal) > 0 {
		words, literal = literal[:1], literal[1:]
	}
	if len(words) > 0 && root.Command(words[0]) != nil {
		verb := root.Command(words[0])
		flags = slices.DeleteFunc(flags, func(arg string) bool { // another verb's flag may be turned off
			name, isOff := strings.CutSuffix(arg, "=false")
			return isOff && lookUp(allFlags(root), name) != nil && lookUp(slices.Concat(root.Flags, verb.Flags), name) == nil
		})
	}
	return append(words, flags...), literal
}

func takesValue(root *cli.Command, arg string) bool {
	flag, ok := lookUp(allFlags(root), arg).(cli.DocGenerationFlag)
	return ok && flag.TakesValue()
}

func allFlags(root *cli.Command) []cli.Flag {
	all := slices.Clone(root.Flags)
	for _, verb := range root.Commands {
		all = append(all, verb.Flags...)
	}
	return all
}

func lookUp(flags []cli.Flag, arg string) cli.Flag {
	for _, flag := range flags {
		if name := flag.Names()[0]; arg == "-"+name || arg == "--"+name {
			return flag
		}
	}
	return nil
}
