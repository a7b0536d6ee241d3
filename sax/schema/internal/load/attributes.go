package load

import (
	"cmp"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file makes attributes, their uses and their groups: Part 1, sections 3.2, 3.5 and 3.6.

// attributeDeclaration holds the rules xmlns Not Allowed, xsi: Not Allowed, and Attribute Declaration Properties Correct.
func (l *loader) attributeDeclaration(n *node) *component.Attribute {
	a := &component.Attribute{Name: n.declaredName("attributeFormDefault")}
	if a.Name.Local == "xmlns" || a.Name.Space == component.InstanceSpace {
		n.fail(`no attribute may be called "xmlns", or be in the namespace of xsi:type`)
	}
	a.Type = usable(n, cmp.Or(l.typeIn(n, "type"), builtInType("anySimpleType")), 0)
	checkNotation(n, a.Type)
	a.Value = l.valueOf(n, a.Type.Datatype)
	return a
}

// attributeUse is the rules Attribute Declaration Representation OK and Attribute Use Correct.
func (l *loader) attributeUse(n *node) *component.Use {
	if n.has("default") && n.has("use") && n.attr("use") != "optional" {
		n.fail("an attribute with a default must be optional")
	}
	var a component.Attribute
	if n.isReference("use", "default", "fixed") {
		_, name := l.resolve(n, "attribute", n.attr("ref"))
		global := l.schema.Attributes[name]
		a = component.Attribute{Name: name, Type: global.Type, Value: cmp.Or(l.valueOf(n, global.Type.Datatype), global.Value)}
		if !component.KeepsFixed(a.Value, global.Value) {
			n.fail("the attribute %s has the fixed value %s", quote.Text(name.Local), quote.Text(global.Value.Text))
		}
	} else {
		a = *l.attributeDeclaration(n)
	}
	return &component.Use{Attribute: a, Datatype: a.Type.Datatype, IsRequired: n.attr("use") == "required"}
}

// attributesOf returns what the children of n give, and the names that they prohibit.
func (l *loader) attributesOf(n *node) (all *component.Attributes, prohibited map[component.Name]bool) {
	all = new(component.Attributes)
	prohibited = map[component.Name]bool{}
	if child := n.child("anyAttribute"); child != nil {
		all.Wildcard = wildcard(child)
	}
	for _, child := range n.children {
		switch child.name {
		case "attribute":
			if use := l.attributeUse(child); child.attr("use") == "prohibited" {
				prohibited[use.Name] = true
			} else {
				l.addUse(child, all, use)
			}
		case "attributeGroup":
			d, _ := l.resolve(child, "attributeGroup", child.attr("ref"))
			for _, use := range d.attributes.Uses {
				l.addUse(child, all, use)
			}
			if other := d.attributes.Wildcard; other != nil {
				l.spendOnWildcards(child, all.Wildcard, other)
				all.Wildcard = expressible(child, cmp.Or(all.Wildcard, other).Intersection(other))
			}
		}
	}
	return all, prohibited
}

// spendOnWildcards counts the work of combining or comparing wildcards, any of which may be nil.
func (l *loader) spendOnWildcards(n *node, wildcards ...*component.Wildcard) {
	for _, w := range wildcards {
		if w != nil {
			l.spend(n, workOfEntry*len(w.Spaces))
		}
	}
}

func expressible(n *node, w *component.Wildcard) *component.Wildcard {
	if !w.IsExpressible() {
		n.fail("XML Schema 1.0 cannot express the attribute wildcard that results here")
	}
	return w
}

// addUse is the rule Complex Type Definition Properties Correct, clauses 4 and 5. One use may come by two groups.
func (l *loader) addUse(n *node, to *component.Attributes, use *component.Use) {
	l.spend(n, workOfEntry)
	if i, exists := to.ByName[use.Name]; exists {
		if to.Uses[i] != use {
			n.fail("the attribute %s is declared twice", quote.Text(use.Name.Local))
		}
		return
	}
	if to.ByName == nil {
		to.ByName = map[component.Name]int{}
	}
	to.ByName[use.Name] = len(to.Uses)
	to.Uses = append(to.Uses, use)
	if use.IsRequired {
		to.Required++
	}
	t := use.Type.Datatype
	if t.Form == datatype.ID && to.HasID {
		n.fail("at most one attribute may be an ID")
	}
	to.HasID = to.HasID || t.Form == datatype.ID
	if use.Value != nil {
		to.Defaults |= component.NameSetOf(use.Name.Local)
		to.HasDefaultNames = to.HasDefaultNames || t.Form >= datatype.IDREF || t.Kind >= datatype.List
	}
}

// deriveAttributes gives t its own attributes, and those that it inherits.
func (l *loader) deriveAttributes(n *node, t *component.Type) {
	own, prohibited := l.attributesOf(n)
	base := &t.Base.Attributes
	for _, use := range base.Uses {
		if _, isReplaced := own.ByName[use.Name]; t.Method == component.Extension || !isReplaced && !prohibited[use.Name] {
			l.addUse(n, &t.Attributes, use)
		}
	}
	for _, use := range own.Uses {
		l.addUse(n, &t.Attributes, use)
	}
	l.spendOnWildcards(n, own.Wildcard, base.Wildcard)
	t.Wildcard = own.Wildcard
	if t.Method == component.Restriction {
		checkAttributeRestriction(n, &t.Attributes, base, t.Base == l.schema.AnyType)
	} else if base.Wildcard != nil {
		t.Wildcard = expressible(n, cmp.Or(own.Wildcard, base.Wildcard).Union(base.Wildcard))
	}
}

// checkAttributeRestriction is the rule Derivation Valid (Restriction, Complex), clauses 2 to 4.
func checkAttributeRestriction(n *node, own, base *component.Attributes, isOfAnyType bool) {
	for _, use := range own.Uses {
		i, isInBase := base.ByName[use.Name]
		switch name := quote.Text(use.Name.Local); {
		case !isInBase && (base.Wildcard == nil || !base.Wildcard.Allows(use.Name.Space)):
			n.fail("the base does not allow the attribute %s", name)
		case isInBase && !use.Type.DerivesFrom(base.Uses[i].Type, 0):
			n.fail("the type of the attribute %s is not derived from its type in the base", name)
		case isInBase && !component.KeepsFixed(use.Value, base.Uses[i].Value):
			n.fail("the attribute %s must keep the fixed value that it has in the base", name)
		}
	}
	for _, use := range base.Uses {
		if i, isKept := own.ByName[use.Name]; use.IsRequired && (!isKept || !own.Uses[i].IsRequired) {
			n.fail("the attribute %s is required in the base, and must stay so", quote.Text(use.Name.Local))
		}
	}
	if own.Wildcard != nil && !isOfAnyType && !own.Wildcard.Restricts(base.Wildcard) {
		n.fail("the attribute wildcard allows more than that of the base")
	}
}
