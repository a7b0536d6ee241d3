package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// settings is what the command line says.
type settings struct {
	answer string // to --help or --version, in place of any work

	verb, path string
	files      []string
	table      table

	json, compact, raw bool
	lists, members     []string
	jobs               int

	external, valid bool
	root, dtd       string
	catalogs        []string

	maxErrors           int
	maxOutput, maxPaths int64
	plain               []sax.Option // from the flags that are options and nothing more
}

// verbsOf lists the flags that only some verbs have.
var verbsOf = map[string][]string{
	"json": {"events", "records", "table"}, "compact": {"records"}, "list": {"records"}, "raw": {"records"},
	"keep-formulas": {"table"}, "jobs": {"records", "table"}, "max-paths": {"paths"},
}

func parseArguments(args []string) (*settings, error) {
	s := &settings{}
	flags := s.flagSet()
	words, literal, err := splitWords(flags, args)
	if err != nil {
		return nil, err
	}
	on := func(name string) bool { return flags.Lookup(name).Value.String() == "true" }
	switch {
	case on("version"):
		s.answer = version()
		return s, nil
	case len(words) > 0 && words[0] == "help":
		s.answer, err = helpFor(words[1:])
		return s, err
	case on("help") || on("h"):
		s.answer, err = helpFor(words)
		return s, err
	case on("multi") && on("fragment"):
		return nil, errors.New("--multi and --fragment cannot be combined")
	}
	for _, option := range switches {
		if on(option.flag) {
			s.plain = append(s.plain, option.make())
		}
	}
	s.external = s.external || s.valid || s.root != "" || len(s.catalogs) > 0
	s.table.json = s.json
	if err := s.takeWords(words, literal); err != nil {
		return nil, err
	}
	return s, s.checkFlags(flags)
}

// splitWords takes the flags, wherever they stand. It returns the other words, of which the last
// few, so many as literal says, follow "--".
func splitWords(flags *flag.FlagSet, args []string) (words []string, literal int, err error) {
	for len(args) > 0 {
		if err := flags.Parse(args); err != nil {
			return nil, 0, explainFlagError(flags, err)
		}
		rest := flags.Args()
		if taken := len(args) - len(rest); taken > 0 && args[taken-1] == "--" || len(rest) == 0 {
			return append(words, rest...), len(rest), nil
		}
		words, args = append(words, rest[0]), rest[1:]
	}
	return words, 0, nil
}

func explainFlagError(flags *flag.FlagSet, err error) error {
	name, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: -")
	if !unknown {
		return err
	}
	var known []string
	flags.VisitAll(func(f *flag.Flag) { known = append(known, "--"+f.Name) })
	return fmt.Errorf("unknown flag --%s%s", name, suggestion("--"+name, known))
}

func checkVerb(verb string) error {
	if slices.Contains(verbs, verb) {
		return nil
	}
	return fmt.Errorf("unknown verb %q%s", verb, cmp.Or(suggestion(verb, verbs), "; the verbs are "+strings.Join(verbs, ", ")))
}

func (s *settings) takeWords(words []string, literal int) error {
	if len(words) == 0 {
		return fmt.Errorf("expected a verb: %s", strings.Join(verbs, ", "))
	}
	s.verb, words = words[0], words[1:]
	if err := checkVerb(s.verb); err != nil {
		return err
	}
	if s.verb == "records" || s.verb == "table" {
		if len(words) == 0 {
			return fmt.Errorf("%s needs a PATH, such as /osm/node", s.verb)
		}
		s.path, words = words[0], words[1:]
		if err := checkPath(s.path); err != nil {
			return err
		}
	}
	for i, word := range words {
		isFile := i >= len(words)-literal || strings.HasPrefix(word, "/") || strings.HasPrefix(word, "./")
		if s.verb != "table" || isFile || !strings.Contains(word, "=") {
			s.files = append(s.files, word)
		} else if err := s.table.add(word); err != nil {
			return err
		}
	}
	if s.verb == "table" && len(s.table.columns) == 0 {
		return errors.New("table needs a column after its PATH, such as id=@id")
	}
	if len(s.files) == 0 {
		s.files = []string{"-"}
	}
	return nil
}

// checkPath tries path before anything is printed.
func checkPath(path string) error {
	for _, err := range records.Each(sax.NewReader(strings.NewReader("")), path) {
		if errors.Is(err, records.ErrPath) {
			return err
		}
	}
	return nil
}

func (s *settings) checkFlags(flags *flag.FlagSet) error {
	given := map[string]bool{}
	flags.Visit(func(f *flag.Flag) { given[f.Name] = f.Value.String() != "false" })
	for _, name := range slices.Sorted(maps.Keys(verbsOf)) {
		if given[name] && !slices.Contains(verbsOf[name], s.verb) {
			return fmt.Errorf("--%s goes with %s only", name, strings.Join(verbsOf[name], " and "))
		}
	}
	switch {
	case s.compact && !s.json:
		return errors.New("--compact goes with --json")
	case len(s.lists) > 0 && !s.compact:
		return errors.New("--list goes with --json --compact")
	case s.raw && s.json:
		return errors.New("--raw and --json cannot be combined")
	case s.jobs < 0:
		return errors.New("--jobs must be at least 1, or 0 for every core")
	case s.maxErrors < 1:
		return errors.New("--max-errors must be at least 1")
	}
	return nil
}
