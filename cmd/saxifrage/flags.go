package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

//go:embed help.txt
var help string

// settings is what the command line says.
type settings struct {
	verb, path string
	files      []string

	json, external, valid bool
	root, dtd             string
	catalogs              []string
	maxErrors             int
	plain                 []sax.Option // from the flags that are options and nothing more
}

var verbs = []string{"events", "check", "count", "canon", "records"}

// An optionFlag ties a flag to the library's option, whose name the library's errors use.
type optionFlag[Make any] struct {
	flag, option string
	make         Make
}

var switches = []optionFlag[func() sax.Option]{
	{"no-namespaces", "sax.NoNamespaces", sax.NoNamespaces},
	{"legacy-names", "sax.LegacyNames", sax.LegacyNames},
	{"no-doctype", "sax.NoDoctype", sax.NoDoctype},
	{"dtd-warnings", "sax.DTDWarnings", sax.DTDWarnings},
	{"multi", "sax.MultipleDocuments", sax.MultipleDocuments},
	{"fragment", "sax.Fragment", sax.Fragment},
}

var limits = []optionFlag[func(int64) sax.Option]{
	{"max-depth", "sax.MaxDepth", narrow(sax.MaxDepth)},
	{"max-token-size", "sax.MaxTokenSize", narrow(sax.MaxTokenSize)},
	{"max-name-size", "sax.MaxNameSize", narrow(sax.MaxNameSize)},
	{"max-attributes", "sax.MaxAttributes", narrow(sax.MaxAttributes)},
	{"max-nesting", "sax.MaxNesting", narrow(sax.MaxNesting)},
	{"max-dtd-size", "sax.MaxDTDSize", sax.MaxDTDSize},
	{"max-amplification", "sax.MaxAmplification", sax.MaxAmplification},
	{"amplification-start", "sax.AmplificationStart", sax.AmplificationStart},
}

func narrow(option func(int) sax.Option) func(int64) sax.Option {
	return func(n int64) sax.Option { return option(int(min(n, math.MaxInt))) }
}

var repairs = map[string]struct {
	constant string
	repair   sax.Repairs
}{
	"leading-space":   {"sax.LeadingSpace", sax.LeadingSpace},
	"control-chars":   {"sax.ControlChars", sax.ControlChars},
	"surrogate-pairs": {"sax.SurrogatePairs", sax.SurrogatePairs},
	"bare-ampersand":  {"sax.BareAmpersand", sax.BareAmpersand},
	"html-entities":   {"sax.HTMLEntities", sax.HTMLEntities},
	"bad-bytes":       {"sax.BadBytes", sax.BadBytes},
	"skip-dtd":        {"sax.SkipDTD", sax.SkipDTD},
}

// flagFor turns an error's advice about options into advice about flags.
func flagFor(option string) string {
	pairs := []string{
		"sax.Resolver", "--external", "sax.UseDTD", "--dtd FILE", "sax.Encoding", "--encoding NAME", "sax.Decoder", "--encoding NAME",
		", or take it in pieces with sax.StreamText", "",
	}
	for _, s := range switches {
		pairs = append(pairs, s.option, "--"+s.flag)
	}
	for _, l := range limits {
		pairs = append(pairs, l.option, "--"+l.flag)
	}
	for name, r := range repairs {
		pairs = append(pairs, "sax.Repair("+r.constant+")", "--repair "+name)
	}
	return strings.NewReplacer(pairs...).Replace(option)
}

func parseArguments(args []string) (*settings, error) {
	s := &settings{}
	flags := s.flagSet()
	var words []string
	for len(args) > 0 {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		rest := flags.Args()
		if taken := len(args) - len(rest); taken > 0 && args[taken-1] == "--" || len(rest) == 0 {
			words = append(words, rest...)
			break
		}
		words, args = append(words, rest[0]), rest[1:]
	}
	on := func(name string) bool { return flags.Lookup(name).Value.String() == "true" }
	for _, option := range switches {
		if on(option.flag) {
			s.plain = append(s.plain, option.make())
		}
	}
	if on("multi") && on("fragment") {
		return nil, errors.New("--multi and --fragment cannot be combined")
	}
	s.external = s.external || s.valid || s.root != "" || len(s.catalogs) > 0
	return s, s.takeWords(words)
}

func (s *settings) takeWords(words []string) error {
	switch {
	case len(words) == 0:
		return fmt.Errorf("expected a verb: %s", strings.Join(verbs, ", "))
	case words[0] == "help":
		return flag.ErrHelp
	case !slices.Contains(verbs, words[0]):
		return fmt.Errorf("unknown verb %q; the verbs are %s", words[0], strings.Join(verbs, ", "))
	case s.json && words[0] != "events" && words[0] != "records":
		return errors.New("--json goes with events and records only")
	case s.maxErrors < 1:
		return errors.New("--max-errors must be at least 1")
	case words[0] == "records" && len(words) == 1:
		return errors.New("records needs a PATH, such as /osm/node")
	case words[0] == "records":
		s.path = words[1]
		words = slices.Delete(words, 1, 2)
	}
	s.verb, s.files = words[0], words[1:]
	if len(s.files) == 0 {
		s.files = []string{"-"}
	}
	return nil
}

func (s *settings) flagSet() *flag.FlagSet {
	flags := flag.NewFlagSet("saxifrage", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.BoolVar(&s.json, "json", false, "")
	flags.BoolVar(&s.external, "external", false, "")
	flags.BoolVar(&s.valid, "valid", false, "")
	flags.StringVar(&s.root, "root", "", "")
	flags.StringVar(&s.dtd, "dtd", "", "")
	flags.IntVar(&s.maxErrors, "max-errors", 100, "")
	flags.Func("repair", "", s.addRepairs)
	flags.Func("catalog", "", func(file string) error {
		s.catalogs = append(s.catalogs, file)
		return nil
	})
	flags.Func("encoding", "", func(name string) error {
		s.plain = append(s.plain, sax.Encoding(name))
		return checkEncoding(name)
	})
	for _, option := range switches {
		flags.Bool(option.flag, false, "")
	}
	for _, limit := range limits {
		flags.Func(limit.flag, "", func(text string) error {
			n, err := parseSize(text)
			s.plain = append(s.plain, limit.make(n))
			return err
		})
	}
	return flags
}

func checkEncoding(name string) error {
	err := sax.ParseBytes(nil, handler.Base{}, sax.Encoding(name))
	if fault, ok := errors.AsType[*sax.Error](err); ok && fault.Code == lexer.UnknownEncoding {
		return errors.New("unknown encoding")
	}
	return nil
}

func (s *settings) addRepairs(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		r, known := repairs[strings.TrimSpace(name)]
		if !known {
			return fmt.Errorf("the repairs are %s", strings.Join(slices.Sorted(maps.Keys(repairs)), ", "))
		}
		s.plain = append(s.plain, sax.Repair(r.repair))
	}
	return nil
}

func parseSize(text string) (int64, error) {
	shift := 0
	for i, unit := range []string{"K", "M", "G"} {
		if digits, ok := strings.CutSuffix(strings.ToUpper(text), unit); ok {
			text, shift = digits, 10*(i+1)
			break
		}
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 || n > math.MaxInt64>>shift {
		return 0, errors.New("expected a whole number from 1, perhaps with K, M or G")
	}
	return n << shift, nil
}

// parserOptions returns a new slice of the options that all files share.
func (s *settings) parserOptions() []sax.Option {
	options := slices.Clone(s.plain)
	if s.valid {
		options = append(options, sax.Validate())
	}
	return options
}
