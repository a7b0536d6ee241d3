package engine

import (
	"errors"
	"reflect"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

// Options is what the options of package sax set.
type Options struct {
	config.Settings
	SystemID   string
	Resolver   entities.Resolver
	DTD        *DTD
	StreamText bool

	RejectUnknown, SchemaValues bool
	Types                       *[]reflect.Type

	MatchIndent bool // package edit sets it

	// Package parallel sets these. Its options are sax.Option values, so that one list holds both kinds.
	Workers, PieceSize int
	Problems           func(problem *handler.Event) error
	TakeStats          func(bytes, parallelBytes int64, reason string)

	Err error // every parse fails with it
}

// Set gives o the defaults, and then applies opts.
func Set[Option ~func(*Options)](o *Options, opts []Option) {
	*o = Options{Settings: config.Settings{Limits: config.Defaults}}
	for _, opt := range opts {
		if opt != nil {
			opt(o)
		}
	}
	if o.DTD != nil && o.DTD.grammar == nil {
		o.Err = errors.New("sax: UseDTD needs a DTD that LoadDTD returned")
	}
	if o.StopAfterRoot && (o.Multi || o.Fragment) {
		o.Err = errors.New("sax: StopAfterRoot cannot be combined with MultipleDocuments or Fragment")
	}
	if o.Multi && o.Fragment {
		o.Err = errors.New("sax: MultipleDocuments and Fragment cannot be combined")
	}
}

// NewOptions returns what Set makes of opts.
func NewOptions[Option ~func(*Options)](opts []Option) (o Options) {
	Set(&o, opts)
	return o
}
