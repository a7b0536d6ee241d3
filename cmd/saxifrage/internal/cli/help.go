package cli

import (
	"slices"

	"github.com/urfave/cli/v3"
)

// ignoredBy returns the names of the shared flags that have no effect on the named verb.
func ignoredBy(verbName string) []string {
	for _, verb := range allVerbs() {
		if verb.Name == verbName {
			return verb.Ignores
		}
	}
	return nil
}

// usedFlags returns a verb's own flags, and the shared flags that have an effect on it.
func usedFlags(root, verb *cli.Command) []cli.Flag {
	ignored := ignoredBy(verb.Name)
	all := slices.Concat(verb.Flags, root.Flags)
	return slices.DeleteFunc(all, func(flag cli.Flag) bool { return slices.Contains(ignored, flag.Names()[0]) })
}

// hideIgnoredFlags keeps the flags that a verb ignores out of its help. A hidden flag is still
// accepted. The arguments must have been arranged, so that the verb comes first or follows "help".
func hideIgnoredFlags(root *cli.Command, args []string) {
	if len(args) > 0 && (args[0] == "help" || args[0] == "h") {
		args = args[1:]
	}
	if len(args) == 0 {
		return
	}
	ignored := ignoredBy(args[0])
	for _, flag := range root.Flags {
		// Only limits are ignored, and each limit is a GenericFlag.
		if limit, ok := flag.(*cli.GenericFlag); ok {
			limit.Hidden = slices.Contains(ignored, limit.Name)
		}
	}
}
