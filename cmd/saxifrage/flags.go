package main

import (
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
	"unbound-prefix":  {"sax.UnboundPrefix", sax.UnboundPrefix},
	"leading-junk":    {"sax.LeadingJunk", sax.LeadingJunk},
	"trailing-junk":   {"sax.TrailingJunk", sax.TrailingJunk},
	"bare-less-than":  {"sax.BareLessThan", sax.BareLessThan},
	"comment-dashes":  {"sax.CommentDashes", sax.CommentDashes},
	"all":             {"sax.AllRepairs", sax.AllRepairs},
}

// flagFor turns an error's advice about options into advice about flags.
func flagFor(option string) string {
	pairs := []string{
		"sax.Resolver(entities.Catalog(file))", "--catalog FILE", "sax.Resolver(entities.Dir(root))", "--root DIR",
		"sax.Resolver", "--external", "sax.UseDTD", "--dtd FILE", "sax.Encoding", "--encoding NAME", "sax.Decoder", "--encoding NAME",
		" or sax.StreamText", "",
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

func (s *settings) flagSet() *flag.FlagSet {
	flags := flag.NewFlagSet("saxifrage", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.BoolVar(&s.json, "json", false, "")
	flags.BoolVar(&s.external, "external", false, "")
	flags.BoolVar(&s.valid, "valid", false, "")
	flags.StringVar(&s.root, "root", "", "")
	flags.StringVar(&s.dtd, "dtd", "", "")
	s.maxErrors = 100
	flags.Func("max-errors", "", s.setMaxErrors)
	flags.Func("repair", "", s.addRepairs)
	flags.BoolVar(&s.compact, "compact", false, "")
	flags.BoolVar(&s.raw, "raw", false, "")
	flags.BoolVar(&s.table.keepFormulas, "keep-formulas", false, "")
	flags.IntVar(&s.jobs, "jobs", 1, "")
	for _, name := range []string{"help", "h", "version"} {
		flags.Bool(name, false, "")
	}
	for name, list := range map[string]*[]string{"catalog": &s.catalogs, "list": &s.lists, "member": &s.members} {
		flags.Func(name, "", func(item string) error {
			*list = append(*list, item)
			return nil
		})
	}
	s.maxOutput, s.maxPaths = 500, 100_000
	for name, limit := range map[string]*int64{"max-output": &s.maxOutput, "max-paths": &s.maxPaths} {
		flags.Func(name, "", func(text string) (err error) {
			*limit, err = parseSize(text)
			return err
		})
	}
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

func (s *settings) setMaxErrors(text string) error {
	n, err := strconv.ParseInt(text, 0, 64) // unlike the other limits, it may be 0
	if err != nil {
		n, err = parseSize(text)
	}
	s.maxErrors = int(min(n, math.MaxInt))
	return err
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
