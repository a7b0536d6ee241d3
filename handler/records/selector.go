package records

import (
	"io"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A selector is a source that gives each record of another as a document of its own.
type selector struct {
	handler.Source
	path  path
	kinds handler.Kind // listened to inside records

	document handler.Document
	outer    []ancestor          // the open elements outside any record
	declared []handler.Namespace // by those
	inScope  []handler.Namespace // declared, less what is hidden; nil if it must be worked out again
	depth    int                 // of the open elements inside the record

	boundary, root handler.Event
	pending        *handler.Event
	err            error
	ended          bool // err is the source's io.EOF
}

type ancestor struct {
	progress progress
	declared int // how many declarations enclose it
}

// Between records nothing else is listened to, so the parser gathers no text there.
const kindsBetween = handler.KindStartDocument

func newSelector(src handler.Source, p path) *selector {
	src.Listen(kindsBetween)
	return &selector{Source: src, path: p, outer: []ancestor{{progress: 1}}}
}

func (s *selector) Listen(kinds handler.Kind) (previous handler.Kind) {
	// No record has the DTD that a reference would need, so entities are not passed on.
	previous, s.kinds = s.kinds, kinds&^(handler.KindStartEntity|handler.KindEndEntity|handler.KindSkippedEntity)
	return previous
}

func (s *selector) Next() (*handler.Event, error) {
	for {
		if e := s.pending; e != nil {
			s.pending = nil
			if e == &s.root || s.kinds&e.Kind != 0 {
				return e, nil
			}
		}
		e, err := s.Source.Next()
		if err != nil {
			s.err, s.ended = err, err == io.EOF //nolint:errorlint // a reader's error may wrap EOF
			return nil, err
		}
		if s.depth > 0 {
			s.inside(e.Kind)
			return e, nil
		}
		if s.between(e) {
			s.boundary.Kind, s.boundary.Document = handler.KindStartDocument, s.document
			return &s.boundary, nil
		}
	}
}

// skipRecord passes over what is left of the current record.
func (s *selector) skipRecord() (err error) {
	for s.depth > 0 && err == nil {
		_, err = s.Next()
	}
	s.pending = nil
	return err
}

func (s *selector) inside(kind handler.Kind) {
	switch kind {
	case handler.KindStartElement:
		s.depth++
	case handler.KindEndElement:
		s.depth--
		if s.depth == 0 {
			s.Source.Listen(kindsBetween)
			s.boundary.Kind, s.pending = handler.KindEndDocument, &s.boundary
		}
	}
}

// between follows an event outside the records, and reports whether it starts one.
func (s *selector) between(e *handler.Event) bool {
	switch parent := s.outer[len(s.outer)-1]; {
	case e.Kind == handler.KindStartDocument:
		s.document = handler.Document{Fragment: true, NoNamespaces: e.Document.NoNamespaces}
		if e.Document.Version == "1.1" {
			s.document.Version = "1.1"
		}
	case e.Kind == handler.KindEndElement && len(s.outer) > 1:
		s.outer = s.outer[:len(s.outer)-1]
		if parent.declared < len(s.declared) {
			s.declared, s.inScope = s.declared[:parent.declared], nil
		}
	case e.Kind == handler.KindStartElement:
		progress, complete := s.path.enter(parent.progress, e.Name)
		if complete {
			s.beginRecord(&e.Element)
			return true
		}
		s.outer = append(s.outer, ancestor{progress, len(s.declared)})
		if len(e.Namespaces) > 0 {
			s.declared, s.inScope = append(s.declared, e.Namespaces...), nil
		}
	}
	return false
}

func (s *selector) beginRecord(e *handler.Element) {
	s.Source.Listen(s.kinds)
	s.root.Kind, s.root.Element = handler.KindStartElement, *e
	s.depth, s.pending = 1, &s.root
	if len(s.declared) == 0 {
		return
	}
	if s.inScope == nil {
		s.inScope = visible(s.declared)
	}
	s.root.Namespaces = s.inScope
	if len(e.Namespaces) > 0 {
		s.root.Namespaces = visible(slices.Concat(s.inScope, e.Namespaces))
	}
}

// visible returns the declarations that no later one hides, and that do not merely undo another.
func visible(declared []handler.Namespace) []handler.Namespace {
	kept, seen := []handler.Namespace{}, map[string]bool{}
	for _, ns := range slices.Backward(declared) {
		if !seen[ns.Prefix] && ns.URI != "" {
			kept = append(kept, ns)
		}
		seen[ns.Prefix] = true
	}
	slices.Reverse(kept)
	return slices.Clip(kept)
}
