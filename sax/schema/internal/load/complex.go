package load

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/content"
)

// This file makes complex types: Part 1, sections 3.4.2 and 3.4.6.

// complexType follows the mapping in section 3.4.2. A type with no <simpleContent> or <complexContent> restricts anyType.
func (l *loader) complexType(n *node) *component.Type {
	t := &component.Type{
		Base: l.schema.AnyType, Method: component.Restriction, IsComplex: true, IsAbstract: n.is("abstract"),
		Final: n.methods("final", derivations, n.document.final), Block: n.methods("block", derivations, n.document.block),
	}
	body := n
	isMixed := n.is("mixed")
	wrapper := n.child("simpleContent", "complexContent")
	if wrapper != nil {
		body = wrapper.children[0]
		t.Base = l.namedType(body, body.attr("base"))
		t.Method = methodNames[body.name]
		if wrapper.has("mixed") {
			isMixed = wrapper.is("mixed")
		}
	}
	if t.Base.Final&t.Method != 0 {
		body.fail("the type %s is final for %s", quote.Text(t.Base.Name.Local), body.name)
	}
	checkDepth(n, t)
	if wrapper != nil && wrapper.name == "simpleContent" {
		l.simpleContent(body, t)
	} else {
		l.complexContent(body, t, isMixed)
	}
	l.deriveAttributes(body, t)
	return t
}

// checkDepth bounds the chain of the bases of t, since each type copies what it inherits.
func checkDepth(n *node, t *component.Type) {
	depth := 0
	for base := t.Base; base != nil; base = base.Base {
		depth++
	}
	if depth > maxNesting {
		n.exceed(maxNesting, "types that are derived from each other")
	}
}

// simpleContent holds the rules Complex Type Definition Representation OK, clause 2, and Derivation Valid
// (Restriction, Complex), clause 5.2.
func (l *loader) simpleContent(n *node, t *component.Type) {
	base := t.Base
	t.Content = component.Simple
	t.TextType = base.TextType
	if !base.IsComplex {
		t.TextType = base
	}
	if t.Method == component.Restriction {
		t.TextType = l.restrictText(n, base)
	} else if base.Content != component.Simple {
		n.fail("the base type %s has no simple content", quote.Text(base.Name.Local))
	}
	t.Datatype = t.TextType.Datatype
}

// restrictText returns the simple type that the restriction n makes of the content of base.
func (l *loader) restrictText(n *node, base *component.Type) *component.Type {
	text, own := base.TextType, n.child("simpleType")
	mayBeText := base.Content == component.Mixed && base.Particle.MayBeEmpty() && own != nil
	if text == nil && !mayBeText {
		n.fail("the base type %s is no complex type with simple content", quote.Text(base.Name.Local))
	}
	if own != nil {
		text = l.simpleType(own)
		if !mayBeText && !text.DerivesFrom(base.TextType, 0) {
			own.fail("this type is not derived from the content of the base type %s", quote.Text(base.Name.Local))
		}
	}
	if !slices.ContainsFunc(n.children, func(child *node) bool { return child.has("value") }) {
		return text // it has no facets
	}
	restricted := &component.Type{Base: text, Method: component.Restriction, Content: component.Simple, Members: text.Members}
	restricted.Datatype = l.restrict(n, text.Datatype)
	return restricted
}

// complexContent gives t its content model. The checks of that wait until all elements have their types.
func (l *loader) complexContent(n *node, t *component.Type, isMixed bool) {
	base := t.Base
	if !base.IsComplex {
		n.fail("%s is a simple type, so it needs <simpleContent>", quote.Text(base.Name.Local))
	}
	t.Particle = l.explicitContent(n)
	if t.Particle != nil {
		t.Content = component.Elements
	}
	if isMixed {
		t.Content = component.Mixed
		if t.Particle == nil {
			t.Particle = component.NewGroup(component.Sequence, nil).Once()
		}
	}
	if t.Method == component.Extension {
		l.extendContent(n, t)
	} else if base != l.schema.AnyType {
		l.checks = append(l.checks, func() { l.checkContentRestriction(n, t) })
	}
	if t.Particle != nil && t.Particle != base.Particle {
		l.checks = append(l.checks, func() { l.checkModel(n, t.Particle) })
	}
}

// checkModel counts what a content model will cost, before that is made and checked.
func (l *loader) checkModel(n *node, p *component.Particle) {
	l.spend(n, workOfParticle*p.Group.Size)
	l.weigh(n, p, 0)
	n.failIf(content.Check(p, l.spender(n)))
}

// explicitContent returns nil if the content is empty.
func (l *loader) explicitContent(n *node) *component.Particle {
	child := n.child("group", "all", "choice", "sequence")
	if child == nil {
		return nil
	}
	p := l.particle(child)
	if p == nil {
		return nil
	}
	// A choice of nothing that must stand is not empty content: no document can satisfy it.
	isEmptyGroup := child.name != "group" && len(child.children) == 0
	if isEmptyGroup && (child.name != "choice" || p.Min == 0) {
		return nil
	}
	return p
}

// extendContent is the rule Derivation Valid (Extension), clause 1.4.
func (l *loader) extendContent(n *node, t *component.Type) {
	switch base := t.Base; {
	case t.Content == component.Empty:
		t.Content = base.Content
		t.Particle = base.Particle
		t.Datatype = base.Datatype
		t.TextType = base.TextType
	case base.Content == component.Empty:
	case base.Content == component.Simple:
		n.fail("the base type %s has simple content, which cannot be extended with elements", quote.Text(base.Name.Local))
	case base.Content != t.Content:
		n.fail("a type and the base type %s that it extends must both be mixed, or neither", quote.Text(base.Name.Local))
	case len(t.Particle.Group.Particles) == 0 && t.Particle.Group.Compositor != component.Choice:
		t.Particle = base.Particle
	case base.Particle.Group.Compositor == component.All || t.Particle.Group.Compositor == component.All:
		n.fail("an <all> group must be a type's whole content, so it cannot take part in an extension")
	default:
		t.Particle = l.newGroup(n, component.Sequence, []*component.Particle{base.Particle, t.Particle}).Once()
	}
}

// checkContentRestriction is the rule Derivation Valid (Restriction, Complex), clause 5.
func (l *loader) checkContentRestriction(n *node, t *component.Type) {
	switch base := t.Base; {
	case t.Content == component.Empty:
		if base.Content != component.Empty && (base.Particle == nil || !base.Particle.MayBeEmpty()) {
			n.fail("the content is empty, which that of the base type %s cannot be", quote.Text(base.Name.Local))
		}
	case base.Particle == nil || t.Content == component.Mixed && base.Content != component.Mixed:
		n.fail("the content allows elements or text that the base type %s does not", quote.Text(base.Name.Local))
	default:
		l.checkParticleRestriction(n, t.Particle, base.Particle)
	}
}

func (l *loader) checkParticleRestriction(n *node, p, base *component.Particle) {
	if !content.Restricts(p, base, l.spender(n)) {
		n.fail("the content model is no restriction of its base: " +
			"each particle must narrow one of the base, and all that the base requires must stay")
	}
}
