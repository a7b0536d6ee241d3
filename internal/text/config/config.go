// Package config holds what the options of a parse set, and what its parts share.
package config

import (
	"context"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// Limits bounds what a document may cost.
type Limits struct {
	Depth, TokenSize, NameSize, Attributes, Nesting int
	DTDSize, Amplification, AmplificationStart      int64
	RecordSize                                      int64 // 0 for no limit
}

// Allowance returns how much may be spent once so much input has been read.
func (l *Limits) Allowance(input int64) float64 {
	return max(float64(l.AmplificationStart), float64(l.Amplification)*float64(input))
}

// Spending is the state of the budget that Amplification bounds.
type Spending struct {
	Spent, Input int64
	Read         map[string]bool // the locations of the external entities that count as input
}

// Totals returns s without its list.
func (s Spending) Totals() Spending { return Spending{Spent: s.Spent, Input: s.Input} }

// Defaults are the limits that hold unless an option changes them.
var Defaults = Limits{
	Depth:              10_000,
	TokenSize:          128 << 20,
	NameSize:           64 << 10,
	Attributes:         100_000,
	Nesting:            256,
	DTDSize:            128 << 20,
	Amplification:      100,
	AmplificationStart: 8 << 20,
}

// Repairs is a set of the faults that a parse gets past.
type Repairs uint32

// The repairs. Package sax documents them.
const (
	LeadingSpace Repairs = 1 << iota
	ControlChars
	SurrogatePairs
	BareAmpersand
	HTMLEntities
	BadBytes
	SkipDTD
	UnboundPrefix
	LeadingJunk
	TrailingJunk
	BareLessThan
	CommentDashes
	UnknownEntities
	RepeatedAttributes
	WrongLabel
)

// Option returns the Go call that turns on the single repair r.
func (r Repairs) Option() string { return repairOptions[r] }

var repairOptions = map[Repairs]string{
	LeadingSpace:       "sax.Repair(sax.LeadingSpace)",
	ControlChars:       "sax.Repair(sax.ControlChars)",
	SurrogatePairs:     "sax.Repair(sax.SurrogatePairs)",
	BareAmpersand:      "sax.Repair(sax.BareAmpersand)",
	HTMLEntities:       "sax.Repair(sax.HTMLEntities)",
	BadBytes:           "sax.Repair(sax.BadBytes)",
	SkipDTD:            "sax.Repair(sax.SkipDTD)",
	UnboundPrefix:      "sax.Repair(sax.UnboundPrefix)",
	LeadingJunk:        "sax.Repair(sax.LeadingJunk)",
	TrailingJunk:       "sax.Repair(sax.TrailingJunk)",
	BareLessThan:       "sax.Repair(sax.BareLessThan)",
	CommentDashes:      "sax.Repair(sax.CommentDashes)",
	UnknownEntities:    "sax.Repair(sax.UnknownEntities)",
	RepeatedAttributes: "sax.Repair(sax.RepeatedAttributes)",
	WrongLabel:         "sax.Repair(sax.WrongLabel)",
}

// Settings is fixed for the length of a parse.
type Settings struct {
	Limits   Limits
	Repairs  Repairs
	Context  context.Context // nil if there is none
	Encoding string          // of the document entity, named from outside
	Decoders charset.Custom

	NoNamespaces, LegacyNames, NoDoctype, Multi, Fragment, Validate, DTDWarnings bool
	KeepSource, StopAfterRoot, EncodingWarnings, KeepUnread                      bool
}

// Repairing reports whether r is on.
func (s *Settings) Repairing(r Repairs) bool { return s.Repairs&r != 0 }

// Env is what the lexers of one document, and the parts above them, share.
type Env struct {
	Settings
	Names symbols.Table

	// From the XML declaration.
	XML11, Standalone bool

	// WantsWarnings is set while a warning would reach someone, and so is worth making.
	WantsWarnings bool

	// TracksTags is set if the prolog and the open start tags may be asked for after they have left the window.
	TracksTags bool

	// DTDAlone is set while a DTD is read with no document.
	DTDAlone bool
}

// NameRules returns the rules that the document's names follow.
func (e *Env) NameRules() chars.NameRules {
	if e.LegacyNames && !e.XML11 {
		return chars.Legacy
	}
	return chars.Fifth
}

// BeginDocument takes in what a document declares of itself.
func (e *Env) BeginDocument(xml11, standalone bool) {
	e.XML11, e.Standalone = xml11, standalone
	e.Names.Begin(symbols.Rules{NameRules: e.NameRules(), Namespaces: !e.NoNamespaces, MaxBytes: e.Limits.NameSize})
}

// A Restarter is a handler that takes the locator as the sign of a new parse, and so gets it whatever
// the type that embeds it selects. It is one by embedding RestartsOnLocator.
type Restarter interface{ restartsOnLocator() }

// RestartsOnLocator makes a [Restarter].
type RestartsOnLocator struct{}

func (RestartsOnLocator) restartsOnLocator() {}
