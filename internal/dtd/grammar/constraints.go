package grammar

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

func (b *Builder) invalid(at dtdevents.Origin, code lexer.Code, format string, args ...any) {
	b.stack.InvalidAt(at.Position, code, format, args...)
}

// advise gives one of the specification's optional warnings, if they are on.
func (b *Builder) advise(at dtdevents.Origin, code lexer.Code, format string, args ...any) {
	if b.env.DTDWarnings {
		b.stack.WarnAt(at.Position, code, format, args...)
	}
}

func (b *Builder) addElement(d *dtdevents.Element) bool {
	e, tag := b.element(d.Name), quote.Tag(d.Name)
	if e.Decl != nil {
		b.invalid(d.Origin, lexer.UniqueElementDeclaration, "%s is declared again; the first declaration is at %v", tag, e.Decl.Position)
		return false
	}
	e.Decl = d
	name, repeated := repeatedChild(d.Model)
	switch {
	case !repeated:
	case d.Model.Kind == dtdevents.Mixed:
		b.invalid(d.Origin, lexer.NoDuplicateTypes, "the mixed content of %s lists %s twice", tag, quote.Tag(name))
	case b.env.Validate || b.env.DTDWarnings:
		if name, found := b.matcher.Ambiguity(e.Model()); found {
			b.stack.WarnAt(d.Position, lexer.AmbiguousModel,
				"the content model of %s is not deterministic: %s can match in two places; other processors may refuse it", tag, quote.Tag(name))
		}
	}
	return true
}

func repeatedChild(m *dtdevents.Model) (name string, found bool) {
	seen := map[string]bool{}
	for particle, entering := range m.Walk() {
		if entering && particle.Kind == dtdevents.Child {
			if seen[particle.Name] {
				return particle.Name, true
			}
			seen[particle.Name] = true
		}
	}
	return "", false
}

// String names the attribute and its element for a message.
func (a *Attr) String() string {
	return "attribute " + quote.Text(a.Name) + " of " + quote.Tag(a.Element)
}

func (b *Builder) addAttribute(d *dtdevents.Attribute) bool {
	e := b.element(d.Element)
	a := &Attr{Attribute: d, Index: len(e.Attrs), Name: []byte(d.Name), DefaultValue: slices.Clip([]byte(d.Default))}
	b.checkDefinition(a)
	if _, repeated := e.byName[d.Name]; repeated {
		b.advise(d.Origin, lexer.RepeatedDefinition, "%v is defined again; the first definition holds", a)
		return false
	}
	if e.byName == nil {
		e.byName = map[string]int{}
	}
	e.Attrs, e.byName[d.Name] = append(e.Attrs, a), a.Index+1
	if d.Presence == dtdevents.Required {
		e.Required = append(e.Required, a)
	} else if d.Presence != dtdevents.Implied {
		e.Defaults = append(e.Defaults, a)
	}
	switch d.Type {
	case dtdevents.ID:
		b.checkSingle(&e.id, a, lexer.OneIDPerElementType)
	case dtdevents.NOTATION:
		b.checkSingle(&e.notation, a, lexer.OneNotationPerElementType)
	}
	return true
}

func (b *Builder) checkSingle(first **Attr, a *Attr, code lexer.Code) {
	if *first != nil {
		b.invalid(a.Origin, code, "%v is a second %v attribute, after %s; an element type has at most one", a, a.Type, quote.Text((*first).Name))
	} else {
		*first = a
	}
}

func (b *Builder) checkDefinition(a *Attr) {
	if len(a.Enumeration) > 0 {
		b.checkEnumeration(a)
	}
	if a.Attribute.Name == "xml:space" && (a.Type != dtdevents.Enumerated ||
		slices.ContainsFunc(a.Enumeration, func(v string) bool { return v != "default" && v != "preserve" })) {
		b.invalid(a.Origin, lexer.XMLSpaceDeclaration, "%v must be declared as (default|preserve), or one of the two", a)
	}
	if a.Presence < dtdevents.Defaulted {
		return
	}
	if a.Type == dtdevents.ID {
		a.BadDefault = true
		b.invalid(a.Origin, lexer.IDAttributeDefault, "%v is an ID, so it must be #IMPLIED or #REQUIRED", a)
	} else if code, want := a.Check(a.DefaultValue, b.env); code != "" {
		a.BadDefault = true
		b.invalid(a.Origin, lexer.DefaultSyntacticallyCorrect, "the default of %v is %s; expected %s", a, quote.Text(a.Default), want)
	}
}

func (b *Builder) checkEnumeration(a *Attr) {
	a.allowed = make(map[string]bool, len(a.Enumeration))
	repeated := ""
	for _, value := range a.Enumeration {
		if a.allowed[value] {
			repeated = value
		}
		a.allowed[value] = true
	}
	if repeated != "" {
		b.invalid(a.Origin, lexer.NoDuplicateTokens, "%v lists %s twice", a, quote.Text(repeated))
	}
	if a.Type == dtdevents.NOTATION {
		b.notationAttrs = append(b.notationAttrs, a)
	}
}

func (b *Builder) addNotation(d *dtdevents.Notation) bool {
	if b.notations[d.Name] {
		b.invalid(d.Origin, lexer.UniqueNotationName, "notation %s is declared again", quote.Text(d.Name))
		return false
	}
	b.notations[d.Name] = true
	return true
}

func (b *Builder) addEntity(d *dtdevents.Entity, binds bool) {
	if d.Notation != "" {
		b.unparsed = append(b.unparsed, d)
	}
	if !binds {
		b.advise(d.Origin, lexer.RepeatedDefinition, "entity %s is declared again; the first declaration holds", quote.Text(d.Name))
	}
}

func (b *Builder) lacksNotation(name string) bool {
	return !b.notations[name] && (b.shared == nil || !b.shared.notations[name])
}

// Finish checks what only the whole DTD can show.
func (b *Builder) Finish() *Grammar {
	for _, d := range b.unparsed {
		if b.lacksNotation(d.Notation) {
			b.invalid(d.Origin, lexer.NotationDeclared, "entity %s has the notation %s, which is not declared", quote.Text(d.Name), quote.Text(d.Notation))
		}
	}
	for _, a := range b.notationAttrs {
		if i := slices.IndexFunc(a.Enumeration, b.lacksNotation); i >= 0 {
			b.invalid(a.Origin, lexer.NotationAttributes, "%v lists the notation %s, which is not declared", a, quote.Text(a.Enumeration[i]))
		}
		if d := b.element(a.Element).Decl; d != nil && d.Model.Kind == dtdevents.Empty {
			b.invalid(a.Origin, lexer.NoNotationOnEmptyElement, "%v is of type NOTATION, which an EMPTY element may not have", a)
		}
	}
	if b.env.DTDWarnings && b.shared == nil {
		b.adviseOfUndeclared()
	}
	return b.Grammar
}

func (b *Builder) adviseOfUndeclared() {
	for _, e := range b.elements[1:] {
		if e.Decl == nil {
			b.advise(e.Attrs[0].Origin, lexer.UndeclaredElement, "%s has attributes, but is not declared", quote.Tag(e.Attrs[0].Element))
			continue
		}
		for particle, entering := range e.Decl.Model.Walk() {
			if i, known := b.byName[particle.Name]; entering && particle.Kind == dtdevents.Child && (!known || b.elements[i].Decl == nil) {
				b.advise(e.Decl.Origin, lexer.UndeclaredElement, "the content model of %s has %s, which is not declared", quote.Tag(e.Decl.Name), quote.Tag(particle.Name))
			}
		}
	}
}
