package cli

import (
	"errors"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/flags"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/input"
)

// shared is the flags that all verbs have, and what they set.
type shared struct {
	batch.Settings
	console  diag.Console
	flags    []cli.Flag
	category string // of the flags that are added next

	switches map[string]*optionSwitch
}

// An optionSwitch is a flag that turns on an option of the parser.
type optionSwitch struct {
	on     bool
	option sax.Option
}

var repairs = []struct {
	name, constant string
	repair         sax.Repairs
}{
	{"all", "AllRepairs", sax.AllRepairs},
	{"leading-space", "LeadingSpace", sax.LeadingSpace},
	{"leading-junk", "LeadingJunk", sax.LeadingJunk},
	{"trailing-junk", "TrailingJunk", sax.TrailingJunk},
	{"control-chars", "ControlChars", sax.ControlChars},
	{"bad-bytes", "BadBytes", sax.BadBytes},
	{"surrogate-pairs", "SurrogatePairs", sax.SurrogatePairs},
	{"bare-ampersand", "BareAmpersand", sax.BareAmpersand},
	{"bare-less-than", "BareLessThan", sax.BareLessThan},
	{"html-entities", "HTMLEntities", sax.HTMLEntities},
	{"unbound-prefix", "UnboundPrefix", sax.UnboundPrefix},
	{"comment-dashes", "CommentDashes", sax.CommentDashes},
	{"skip-dtd", "SkipDTD", sax.SkipDTD},
	{"unknown-entities", "UnknownEntities", sax.UnknownEntities},
	{"repeated-attributes", "RepeatedAttributes", sax.RepeatedAttributes},
	{"wrong-label", "WrongLabel", sax.WrongLabel},
}

func newShared(stderr io.Writer) *shared {
	s := &shared{switches: map[string]*optionSwitch{}}
	s.MaxOutput = 500
	s.console = diag.Console{To: stderr, MaxErrors: 100, Flags: map[string]string{
		"sax.Resolver": "--external", "sax.Resolver(entities.Catalog(file))": "--catalog FILE", "sax.Resolver(entities.Dir(root))": "--root DIR",
		"entities.Catalog": "--catalog FILE, or another --schema FILE",
		"sax.UseDTD":       "--dtd FILE", "sax.Encoding": "--encoding NAME", "sax.Decoder": "--encoding NAME",
	}}
	for _, r := range repairs {
		s.console.Flags["sax.Repair(sax."+r.constant+")"] = "--repair " + r.name
	}
	s.addDTDFlags()
	s.category = "XML Schema"
	s.addList("schema", "validate against the schema in `FILE`; it may import local files, and those in catalogs", &s.Schemas)
	s.addReadingFlags()
	s.addLimitFlags()
	return s
}

func (s *shared) addDTDFlags() {
	s.category = "DTDs and entities (without these, nothing external is read)"
	s.addBool("external", "read them under the document's folder and through catalogs", &s.External)
	s.flags = append(s.flags,
		&cli.StringFlag{Name: "root", Usage: "read them under `DIR` instead; implies --external", Category: s.category, Destination: &s.Root},
		&cli.StringFlag{Name: "dtd", Usage: "use `FILE` as the external subset; add --valid to validate", Category: s.category, Destination: &s.DTD},
	)
	s.addList("catalog", "an OASIS catalog `FILE`, tried before $XML_CATALOG_FILES or else /etc/xml/catalog; implies --external", &s.Catalogs)
	s.addSwitch("valid", "validate against the DTD; implies --external", "sax.Validate", sax.Validate())
	s.addSwitch("dtd-warnings", "warn of repeated and missing declarations", "sax.DTDWarnings", sax.DTDWarnings())
	s.addSwitch("no-doctype", "refuse any document that has a DOCTYPE", "sax.NoDoctype", sax.NoDoctype())
}

func (s *shared) addReadingFlags() {
	s.category = "Reading"
	s.add(flags.Func("encoding", "the encoding's `NAME`, whatever the declaration says", s.setEncoding))
	s.addList("member", "read the members of an archive or folder that match `GLOB`, such as '**/*.xml'", &s.Members)
	s.add(flags.Func("repair", "get past the faults in `LIST`: "+repairNames(), s.addRepairs))
	s.addBool("keep-going", "go on after a bad file, member or, with --multi, document", &s.KeepGoing)
	s.addSwitch("no-namespaces", "read colons as ordinary name characters", "sax.NoNamespaces", sax.NoNamespaces())
	s.addSwitch("legacy-names", "the name rules of XML 1.0's editions 1 to 4", "sax.LegacyNames", sax.LegacyNames())
	s.addSwitch("multi", "several documents in one stream", "sax.MultipleDocuments", sax.MultipleDocuments())
	s.addSwitch("fragment", "content with no single root", "sax.Fragment", sax.Fragment())
}

func (s *shared) addLimitFlags() {
	s.category = "Limits (N may end in K, M or G)"
	s.addLimit("max-depth", "`N` elements inside each other", "10000", "sax.MaxDepth", narrow(sax.MaxDepth))
	s.addLimit("max-token-size", "`N` bytes of one tag, comment, declaration or text", "128M", "sax.MaxTokenSize", narrow(sax.MaxTokenSize))
	s.addLimit("max-name-size", "`N` bytes of one name", "64K", "sax.MaxNameSize", narrow(sax.MaxNameSize))
	s.addLimit("max-attributes", "`N` attributes of one element", "100000", "sax.MaxAttributes", narrow(sax.MaxAttributes))
	s.addLimit("max-nesting", "`N` levels of entities, content models, sections or catalogs", "256", "sax.MaxNesting", narrow(sax.MaxNesting))
	s.addLimit("max-dtd-size", "`N` bytes of the DTD in memory", "128M", "sax.MaxDTDSize", sax.MaxDTDSize)
	s.addLimit("max-record-size", "`N` bytes of one record", "no limit", "sax.MaxRecordSize", sax.MaxRecordSize)
	s.addLimit("max-amplification", "entities and defaults add `N` times the input", "100", "sax.MaxAmplification", sax.MaxAmplification)
	s.addLimit("amplification-start", "they may add `N` bytes before that applies", "8M", "sax.AmplificationStart", sax.AmplificationStart)
	s.addInputLimit("max-ratio", "decompressing gives `N` times the file, once past 256M", "10000", "input.MaxRatio", input.MaxRatio)
	s.addInputLimit("max-window", "`N` bytes of a zstd window or an xz dictionary", "256M", "input.MaxWindow", input.MaxWindow)
	s.add(flags.Size("max-output", "the output is `N` times the input, once past 64M", "500", func(n int64) { s.MaxOutput = n }))
	s.add(flags.Func("max-errors", "show `N` validity errors, and warnings, for a file (default: 100)", s.setMaxErrors))
}

func (s *shared) add(flag *cli.GenericFlag) {
	flag.Category = s.category
	s.flags = append(s.flags, flag)
}

func (s *shared) addBool(name, usage string, value *bool) {
	s.flags = append(s.flags, &cli.BoolFlag{Name: name, Usage: usage, Category: s.category, Destination: value})
}

// addSwitch also takes the option's name, as the library's errors have it.
func (s *shared) addSwitch(name, usage, optionName string, option sax.Option) {
	s.switches[name] = &optionSwitch{option: option}
	s.console.Flags[optionName] = "--" + name
	s.addBool(name, usage, &s.switches[name].on)
}

func (s *shared) addLimit(name, usage, byDefault, optionName string, option func(int64) sax.Option) {
	s.console.Flags[optionName] = "--" + name
	s.add(flags.Size(name, usage, byDefault, func(n int64) { s.ParserOptions = append(s.ParserOptions, option(n)) }))
}

func (s *shared) addInputLimit(name, usage, byDefault, optionName string, option func(int64) input.Option) {
	s.console.Flags[optionName] = "--" + name
	s.add(flags.Size(name, usage, byDefault, func(n int64) { s.InputOptions = append(s.InputOptions, option(n)) }))
}

// settle follows the last flag.
func (s *shared) settle() error {
	if s.switches["multi"].on && s.switches["fragment"].on {
		return errors.New("--multi and --fragment cannot be combined")
	}
	if s.switches["no-namespaces"].on && len(s.Schemas) > 0 {
		return errors.New("--schema and --no-namespaces cannot be combined")
	}
	for _, flag := range s.switches {
		if flag.on {
			s.ParserOptions = append(s.ParserOptions, flag.option)
		}
	}
	s.Multi = s.switches["multi"].on
	s.External = s.External || s.switches["valid"].on || s.Root != "" || len(s.Catalogs) > 0
	return nil
}

func narrow(option func(int) sax.Option) func(int64) sax.Option {
	return func(n int64) sax.Option { return option(int(min(n, math.MaxInt))) }
}

func (s *shared) addList(name, usage string, list *[]string) {
	s.add(flags.Func(name, usage+"; may be repeated", func(item string) error {
		*list = append(*list, item)
		return nil
	}))
}

func (s *shared) setMaxErrors(text string) error {
	n, err := strconv.ParseInt(text, 0, 64) // unlike the other limits, it may be written in any base
	if err != nil || n < 1 {
		n, err = flags.ParseSize(text)
	}
	s.console.MaxErrors = int(min(n, math.MaxInt))
	return err
}

func (s *shared) setEncoding(name string) error {
	s.ParserOptions = append(s.ParserOptions, sax.Encoding(name))
	err := sax.ParseBytes(nil, handler.Base{}, sax.Encoding(name))
	if fault, ok := errors.AsType[*sax.Error](err); ok && fault.Code == lexer.UnknownEncoding {
		return errors.New("unknown encoding")
	}
	return nil
}

func (s *shared) addRepairs(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		var found sax.Repairs
		for _, r := range repairs {
			if r.name == strings.TrimSpace(name) {
				found = r.repair
			}
		}
		if found == 0 {
			return errors.New("the repairs are " + repairNames())
		}
		s.ParserOptions = append(s.ParserOptions, sax.Repair(found))
		s.SkipsLeadingJunk = s.SkipsLeadingJunk || found&sax.LeadingJunk != 0
	}
	return nil
}

func repairNames() string {
	var names []string
	for _, r := range repairs {
		names = append(names, r.name)
	}
	return strings.Join(names, ", ")
}
