package sax

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

// An Option changes how documents are parsed.
type Option func(*options)

type options = engine.Options

// StreamText delivers text and CDATA in pieces of at most 64 KiB, cut between characters, so that
// no text is too long for memory. The cuts do not depend on how the input arrives.
func StreamText() Option { return func(o *options) { o.StreamText = true } }

// Context ends the parse, with an error that wraps ctx's, once ctx is done. It cannot interrupt a
// read that blocks: give the reader a deadline for that.
func Context(ctx context.Context) Option { return func(o *options) { o.Context = ctx } }

// SystemID gives the document's path or URI. Positions show it, and relative identifiers in the
// document are resolved against it. ParseFile sets it to the file's name.
func SystemID(id string) Option { return func(o *options) { o.SystemID = id } }

// Encoding names the document's encoding from outside, as an HTTP header does. It overrides the
// XML declaration, but not a byte order mark. An empty name has no effect.
func Encoding(name string) Option { return func(o *options) { o.Encoding = name } }

// Decoder supplies encodings beyond, or in place of, those built in. Lookup gets the name as it
// was declared or given, and returns nil for one that it does not know.
func Decoder(lookup func(name string) encoding.Encoding) Option {
	return func(o *options) { o.Decoders = lookup }
}

// NoNamespaces reads colons in names as ordinary characters, and xmlns as an ordinary attribute.
func NoNamespaces() Option { return func(o *options) { o.NoNamespaces = true } }

// LegacyNames applies the narrower name rules of editions 1 to 4 to XML 1.0 documents.
func LegacyNames() Option { return func(o *options) { o.LegacyNames = true } }

// NoDoctype refuses any document that has a DOCTYPE, as SOAP and XMPP require.
func NoDoctype() Option { return func(o *options) { o.NoDoctype = true } }

// MultipleDocuments reads one document after another from the input, each with its own
// declaration, DTD and start and end events. A document ends where the next one starts.
func MultipleDocuments() Option { return func(o *options) { o.Multi = true } }

// Fragment reads content with no single root: any mix of text and elements, and no DOCTYPE.
func Fragment() Option { return func(o *options) { o.Fragment = true } }

// KeepSource makes the document's own bytes available, through [Reader.Raw] and [Parser.Raw].
// It keeps one event's bytes at a time, and about halves the speed.
func KeepSource() Option { return func(o *options) { o.KeepSource = true } }

// StopAfterRoot ends the document at its root's end tag. Nothing more is read or checked, so a
// parse or a loop over records ends there even on a connection that stays open.
func StopAfterRoot() Option { return func(o *options) { o.StopAfterRoot = true } }

// Resolver lets the parser read external DTDs and entities, through r. One that r cannot open is
// then an error.
func Resolver(r entities.Resolver) Option { return func(o *options) { o.Resolver = r } }

// Validate checks the document against its DTD. A document with none is invalid, and one whose
// external parts cannot be read is an error. See handler.ValidityHandler to get more than one error.
func Validate() Option { return func(o *options) { o.Validate = true } }

// DTDWarnings turns on the specification's optional warnings: about entities and attributes that
// are defined twice, and elements that the DTD mentions but does not declare.
func DTDWarnings() Option { return func(o *options) { o.DTDWarnings = true } }

// EncodingWarnings turns on a warning, once in a parse, for a file that declares ISO-8859-1 and
// seems to be in windows-1252 or UTF-8. The file is still read as it declares.
func EncodingWarnings() Option { return func(o *options) { o.EncodingWarnings = true } }

// KeepUnreadReferences leaves the reference to an entity that was not read in the text or
// attribute value, as in "J&uuml;rgen", where otherwise nothing would stand. It is still a skipped
// entity, which ends the parse unless it is listened to.
func KeepUnreadReferences() Option { return func(o *options) { o.KeepUnread = true } }

// UseDTD makes d the document's external subset, in place of any that the DOCTYPE names, and
// whether or not there is a DOCTYPE. The handler does not get d's declarations again.
func UseDTD(d *DTD) Option { return func(o *options) { o.DTD = (*engine.DTD)(d) } }

// RejectUnknown makes an element or attribute that no field takes a [*DecodeError]. Namespace
// declarations, and attributes in the namespaces of xml: and xsi:, are never unknown. A struct tag
// that can never match, such as "@id" or "a/b", is an error too.
func RejectUnknown() Option { return func(o *options) { o.RejectUnknown = true } }

// SchemaValues decodes nil and times as XML Schema writes them. An element with xsi:nil="true" leaves a
// pointer nil, and a time.Time takes xs:date and xs:dateTime, in UTC if they have no zone.
func SchemaValues() Option { return func(o *options) { o.SchemaValues = true } }

// Types lists the types that an interface may get in decoding, by a value of each. An element gets the
// listed type that fits the interface, and whose method XMLType() xml.Name returns its xsi:type, or else whose
// XMLName tag is its name. A pointer in the list gives a pointer. If no type fits, that is a [*DecodeError].
// Several lists add up.
func Types(values ...any) Option {
	var types []reflect.Type
	for _, v := range values {
		t := reflect.TypeOf(v)
		if err := bind.CheckType(t); err != nil {
			return func(o *options) { o.Err = fmt.Errorf("sax: Types: %w", err) }
		}
		types = append(types, t)
	}
	return func(o *options) {
		if o.Types == nil {
			o.Types = &types
		} else {
			o.Types = new(slices.Concat(*o.Types, types))
		}
	}
}

// Repairs is a set of faults to get past.
type Repairs uint32

// The repairs.
const (
	// LeadingSpace skips white space before the XML declaration.
	LeadingSpace = Repairs(config.LeadingSpace)
	// ControlChars turns illegal characters, raw or as references, into U+FFFD.
	ControlChars = Repairs(config.ControlChars)
	// SurrogatePairs reads two references that form a UTF-16 pair as one character.
	SurrogatePairs = Repairs(config.SurrogatePairs)
	// BareAmpersand reads an & that starts no reference as text.
	BareAmpersand = Repairs(config.BareAmpersand)
	// HTMLEntities gives HTML's named characters to entities that are not declared.
	HTMLEntities = Repairs(config.HTMLEntities)
	// BadBytes turns undecodable bytes into U+FFFD.
	BadBytes = Repairs(config.BadBytes)
	// SkipDTD passes over an internal subset that is not well-formed. None of it is applied.
	SkipDTD = Repairs(config.SkipDTD)
	// UnboundPrefix binds a prefix that is not declared to its own name, as encoding/xml does. The
	// element gets that declaration, marked Defaulted.
	UnboundPrefix = Repairs(config.UnboundPrefix)
	// LeadingJunk skips whatever stands before an XML declaration in the first 64 KiB; with none
	// there, text before the first tag. A document with no declaration makes no event until so much is in.
	LeadingJunk = Repairs(config.LeadingJunk)
	// TrailingJunk skips whatever follows the root's end, from the first thing that may not stand there.
	TrailingJunk = Repairs(config.TrailingJunk)
	// BareLessThan reads as text a < in content that starts no name, or whose name runs into a
	// character that no tag can have there.
	BareLessThan = Repairs(config.BareLessThan)
	// CommentDashes puts a space into each -- in a comment.
	CommentDashes = Repairs(config.CommentDashes)
	// UnknownEntities reads a reference to an entity that is declared nowhere as that text.
	UnknownEntities = Repairs(config.UnknownEntities)
	// RepeatedAttributes keeps the first of two attributes with one name.
	RepeatedAttributes = Repairs(config.RepeatedAttributes)
	// WrongLabel goes by the byte order mark or the first bytes where the declaration contradicts
	// them, and reads what is declared as ISO-8859-1 or US-ASCII as windows-1252.
	WrongLabel = Repairs(config.WrongLabel)

	// AllRepairs is all of the above. None closes an element, or excuses a file that is cut off.
	AllRepairs = LeadingSpace | ControlChars | SurrogatePairs | BareAmpersand | HTMLEntities | BadBytes | SkipDTD |
		UnboundPrefix | LeadingJunk | TrailingJunk | BareLessThan | CommentDashes | UnknownEntities | RepeatedAttributes | WrongLabel
)

// Repair turns on the given repairs. Each one made is reported to a handler.WarningHandler.
func Repair(r Repairs) Option { return func(o *options) { o.Repairs |= config.Repairs(r) } }

// MaxDepth limits how deep elements nest. The default is 10,000.
func MaxDepth(n int) Option {
	return limit("MaxDepth", n, func(l *config.Limits) { l.Depth = n })
}

// MaxTokenSize limits the bytes of one tag, comment, instruction, declaration or whole text.
// The default is 128 MiB.
func MaxTokenSize(n int) Option {
	return limit("MaxTokenSize", n, func(l *config.Limits) { l.TokenSize = n })
}

// MaxNameSize limits the bytes of one name. The default is 64 KiB.
func MaxNameSize(n int) Option {
	return limit("MaxNameSize", n, func(l *config.Limits) { l.NameSize = n })
}

// MaxAttributes limits the attributes of one element. The default is 100,000.
func MaxAttributes(n int) Option {
	return limit("MaxAttributes", n, func(l *config.Limits) { l.Attributes = n })
}

// MaxNesting limits how deep entities, content models, conditional sections and catalogs nest.
// The default is 256.
func MaxNesting(n int) Option {
	return limit("MaxNesting", n, func(l *config.Limits) { l.Nesting = n })
}

// MaxDTDSize limits the bytes that a DTD takes in memory. The default is 128 MiB.
func MaxDTDSize(n int64) Option {
	return limit("MaxDTDSize", n, func(l *config.Limits) { l.DTDSize = n })
}

// MaxRecordSize limits the bytes of one element that is read whole: into a struct, a text, a row or
// a record's tree, for example. They are counted as UTF-8, with what entities add, and without the
// content that is skipped. By default there is no limit.
func MaxRecordSize(n int64) Option {
	return limit("MaxRecordSize", n, func(l *config.Limits) { l.RecordSize = n })
}

// MaxAmplification limits what entities and attribute defaults add, to factor times the input
// read so far. The default is 100.
func MaxAmplification(factor int64) Option {
	return limit("MaxAmplification", factor, func(l *config.Limits) { l.Amplification = factor })
}

// AmplificationStart sets how many bytes may be added before MaxAmplification applies.
// The default is 8 MiB.
func AmplificationStart(n int64) Option {
	return limit("AmplificationStart", n, func(l *config.Limits) { l.AmplificationStart = n })
}

func limit[N int | int64](name string, n N, set func(*config.Limits)) Option {
	return func(o *options) {
		set(&o.Limits)
		if n < 1 {
			o.Err = fmt.Errorf("sax: %s(%d): a limit must be at least 1", name, n)
		}
	}
}
