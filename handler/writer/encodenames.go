package writer

import (
	"encoding/xml"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/encode"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// This file gives namespaces and prefixes to the names in struct tags.

// Start implements encode.Sink.
func (s *valueSink) Start(e *handler.Element, inNoSpace bool) error {
	w, tag := s.w, &s.tag
	outer := w.scope.Len()
	schemaType := s.walker.TakeType()
	tag.Attrs, tag.SelfClosing = e.Attrs, true
	tag.Name.Local = e.Name.Local
	isChecked := w.checked.has(e.Name.Local)
	isUsual := len(w.open) > 0 && !inNoSpace && schemaType.Local == "" && (isChecked || isPlainName(e.Name.Local)) && s.arePlain(e.Attrs)
	if isUsual {
		tag.Name.Space = e.Name.Space
		s.choosePrefix(outer, e.Name.Space == "", true)
	} else {
		s.resolve(e, inNoSpace, schemaType, outer)
	}
	return w.writeStartTag(tag, tag.Name.Prefix, outer, isChecked)
}

// isPlainName reports whether a name in a tag has neither braces nor a prefix.
func isPlainName(name string) bool {
	n := xpath.NameOf(name)
	return n.IsBare()
}

func (s *valueSink) arePlain(attrs []handler.Attr) bool {
	for i := range attrs {
		name := &attrs[i].Name
		if name.Space != "" || name.Local == "xmlns" || !s.w.checked.has(name.Local) && !isPlainName(name.Local) {
			return false
		}
	}
	return true
}

// resolve makes the tag of e, and declares what it needs. Outer is the number of declarations that enclose e.
func (s *valueSink) resolve(e *handler.Element, inNoSpace bool, schemaType xml.Name, outer int) {
	w, tag := s.w, &s.tag
	if w.head.NoNamespaces && schemaType.Local == "" {
		tag.Name = handler.Name{Space: e.Name.Space, Local: e.Name.Local} // a colon is a letter like any other
		s.choosePrefix(outer, false, true)
		return
	}
	name, hasSpace := nameInTag(&e.Name)
	s.declare(e.Attrs, hasSpace && name.Space == "", outer)
	tag.Name = name
	declaresDefault := w.scope.Innermost("") > outer
	inherits := !hasSpace && (!inNoSpace || declaresDefault || len(w.open) == 0)
	needsNoDefault := schemaType.Local != "" && schemaType.Space == ""
	if inherits && name.Prefix == "" {
		tag.Name.Space = w.scope.inDefault
	}
	if needsNoDefault {
		s.undeclareDefault(outer)
	}
	switch {
	case name.Prefix == "":
		s.choosePrefix(outer, false, !needsNoDefault)
	case hasSpace:
		tag.Name.Prefix = w.prefixAsGiven(&tag.Name, outer)
	default:
		tag.Name.Space = s.spaceOf(&name)
	}
	s.resolveAttrs(e.Attrs, schemaType)
}

// nameInTag takes apart a name such as "dc:creator" or "{}link". HasSpace says that a namespace is
// given, if only the empty one.
func nameInTag(written *handler.Name) (name handler.Name, hasSpace bool) {
	n := xpath.NameOf(written.Local)
	if !n.HasSpace {
		n.Space = written.Space
	}
	return handler.Name{Space: n.Space, Prefix: n.Prefix, Local: n.Local}, n.HasSpace || n.Space != ""
}

// declare binds the declarations among attrs, each once, after those that a root gets from the options.
func (s *valueSink) declare(attrs []handler.Attr, isInNoSpace bool, outer int) {
	w, own := s.w, s.tag.Namespaces[:0]
	for i := range attrs {
		if prefix, declares := encode.DeclaredPrefix(&attrs[i].Name); declares {
			own = append(own, handler.Namespace{Prefix: prefix, URI: string(attrs[i].Value)})
		}
	}
	s.tag.Namespaces = own
	if len(w.open) == 0 {
		w.declareChosen(own, isInNoSpace)
	}
	for _, ns := range own {
		if w.scope.Innermost(ns.Prefix) <= outer || !w.scope.standsFor(ns.Prefix, ns.URI) {
			w.declareOnce(ns, outer)
		}
	}
}

// choosePrefix gives a prefix to the tag's name, which has none. If it inherits, it is in the default namespace.
func (s *valueSink) choosePrefix(outer int, inherits, mayBeDefault bool) {
	w, name := s.w, &s.tag.Name
	name.Prefix = ""
	inDefault := w.scope.inDefault
	switch {
	case inherits:
		name.Space = inDefault
	case name.Space == inDefault:
	case name.Space == "":
		s.undeclareDefault(outer)
	case name.Space == symbols.XMLSpace:
		name.Prefix = "xml"
	default:
		var ok bool
		if name.Prefix, ok = w.prefixInScope(name.Space); ok {
			return
		}
		name.Prefix = ""
		if !mayBeDefault || w.scope.Innermost("") > outer {
			name.Prefix = w.scope.freePrefix()
		}
		w.declare(name.Prefix, name.Space)
	}
}

func (s *valueSink) undeclareDefault(outer int) {
	if s.w.scope.inDefault != "" {
		s.w.declareOnce(handler.Namespace{}, outer)
	}
}

// spaceOf returns the namespace that the prefix of name stands for.
func (s *valueSink) spaceOf(name *handler.Name) string {
	space := s.w.scope.LookUp(name.Prefix)
	if space == "" {
		s.w.refuse("the prefix of %s is not declared; give the option writer.Prefix(%q, namespace)", quote.Text(name.String()), name.Prefix)
	}
	return space
}

// resolveAttrs gives the tag those of attrs that are no declarations, and an xsi:type if there is one.
func (s *valueSink) resolveAttrs(attrs []handler.Attr, schemaType xml.Name) {
	s.attrs = s.attrs[:0]
	if schemaType.Local != "" {
		typeAttr := handler.Attr{Name: handler.Name{Space: events.SchemaInstance, Local: "type"}}
		s.attrs = append(s.attrs, typeAttr)
		s.attrs[0].Value = s.qualified(schemaType)
	}
	for _, a := range attrs {
		if _, declares := encode.DeclaredPrefix(&a.Name); declares {
			continue
		}
		name, hasSpace := nameInTag(&a.Name)
		if name.Prefix != "" && !hasSpace {
			name.Space = s.spaceOf(&name)
		}
		if schemaType.Local == "" || !name.Is(events.SchemaInstance, "type") { // the value's type wins over one that was read
			s.attrs = append(s.attrs, handler.Attr{Name: name, Value: a.Value})
		}
	}
	if _, ok := s.w.prefixInScope(events.SchemaInstance); !ok {
		if i := slices.IndexFunc(s.attrs, func(a handler.Attr) bool { return a.Name.Space == events.SchemaInstance }); i >= 0 && s.attrs[i].Name.Prefix == "" {
			s.attrs[i].Name.Prefix = "xsi"
		}
	}
	s.tag.Attrs = s.attrs
}

// qualified returns the name of a type as the value of an attribute, and declares a prefix if it needs one.
func (s *valueSink) qualified(name xml.Name) []byte {
	prefix := ""
	if name.Space != s.w.scope.inDefault {
		prefix = s.w.anyPrefix(name.Space)
	}
	s.w.checkPlainName(name.Local)
	s.text = appendName(s.text[:0], prefix, name.Local)
	return s.text
}
