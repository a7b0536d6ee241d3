package load

import (
	"slices"
	"strings"
	"sync"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/pattern"
)

// This file is the schema for schemas, Part 1, appendix A.

const (
	occurs     = " minOccurs maxOccurs"
	particles  = "(group|all|choice|sequence)?"
	attributes = "(attribute|attributeGroup)* anyAttribute?"
	facetNames = "minExclusive|minInclusive|maxExclusive|maxInclusive|totalDigits|fractionDigits|length|minLength|maxLength|whiteSpace|enumeration|pattern"
	typeBody   = "annotation? (simpleContent|complexContent|" + particles + " " + attributes + ")"
	groupBody  = "annotation? (element|group|choice|sequence|any)*"
	inElement  = "annotation? (simpleType|complexType)? (unique|key|keyref)*"
	nothing    = "annotation?"
)

// forms has the attributes and the children of each element. "a/b" is a b in an a, and "/b" is a global b.
// A "!" marks a required attribute. All but the two inside an annotation may have an id.
var forms = map[string][2]string{
	"schema": {"attributeFormDefault blockDefault elementFormDefault finalDefault targetNamespace version",
		"(include|import|redefine|annotation)* (simpleType|complexType|group|attributeGroup|element|attribute|notation|annotation)*"},
	"include":       {"schemaLocation!", nothing},
	"import":        {"namespace schemaLocation", nothing},
	"redefine":      {"schemaLocation!", "(annotation|simpleType|complexType|group|attributeGroup)*"},
	"annotation":    {"", "(appinfo|documentation)*"},
	"appinfo":       {"source", ""},
	"documentation": {"source", ""},
	"notation":      {"name! public system", nothing},

	"/element":        {"name! type abstract block default final fixed nillable substitutionGroup", inElement},
	"element":         {"name ref type block default fixed form nillable" + occurs, inElement},
	"/attribute":      {"name! type default fixed", "annotation? simpleType?"},
	"attribute":       {"name ref type default fixed form use", "annotation? simpleType?"},
	"/attributeGroup": {"name!", "annotation? " + attributes},
	"attributeGroup":  {"ref!", nothing},
	"anyAttribute":    {"namespace processContents", nothing},

	"/complexType":               {"name! abstract block final mixed", typeBody},
	"complexType":                {"mixed", typeBody},
	"simpleContent":              {"", "annotation? (restriction|extension)"},
	"complexContent":             {"mixed", "annotation? (restriction|extension)"},
	"simpleContent/restriction":  {"base!", "annotation? simpleType? (" + facetNames + ")* " + attributes},
	"simpleContent/extension":    {"base!", "annotation? " + attributes},
	"complexContent/restriction": {"base!", "annotation? " + particles + " " + attributes},
	"complexContent/extension":   {"base!", "annotation? " + particles + " " + attributes},

	"/group":         {"name!", "annotation? (all|choice|sequence)"},
	"group":          {"ref!" + occurs, nothing},
	"all":            {occurs, "annotation? element*"},
	"choice":         {occurs, groupBody},
	"sequence":       {occurs, groupBody},
	"group/all":      {"", "annotation? element*"},
	"group/choice":   {"", groupBody},
	"group/sequence": {"", groupBody},
	"any":            {"namespace processContents" + occurs, nothing},

	"unique":   {"name!", "annotation? selector field+"},
	"key":      {"name!", "annotation? selector field+"},
	"keyref":   {"name! refer!", "annotation? selector field+"},
	"selector": {"xpath!", nothing},
	"field":    {"xpath!", nothing},

	"/simpleType": {"name! final", "annotation? (restriction|list|union)"},
	"simpleType":  {"", "annotation? (restriction|list|union)"},
	"restriction": {"base", "annotation? simpleType? (" + facetNames + ")*"},
	"list":        {"itemType", "annotation? simpleType?"},
	"union":       {"memberTypes", "annotation? simpleType*"},
	"enumeration": {"value!", nothing},
	"pattern":     {"value!", nothing},
}

// A form is one of forms, ready for use. Its children are matched as a text with a letter for each.
type form struct {
	attrs, required []string
	content         string
	letters         map[string]byte
	children        *pattern.Pattern
}

type formKey struct{ parent, name string }

var compiledForms = sync.OnceValue(func() map[formKey]*form {
	all := map[formKey]*form{}
	for name := range strings.SplitSeq(facetNames, "|") {
		all[formKey{name: name}] = newForm("value! fixed", nothing)
	}
	for key, parts := range forms {
		parent, name, hasParent := strings.Cut(key, "/")
		if !hasParent {
			parent, name = "", key
		} else if parent == "" {
			parent = "schema"
		}
		all[formKey{parent, name}] = newForm(parts[0], parts[1])
	}
	return all
})

func newForm(attrs, content string) *form {
	f := &form{content: content, letters: map[string]byte{}}
	for word := range strings.FieldsSeq(attrs) {
		name, isRequired := strings.CutSuffix(word, "!")
		if f.attrs = append(f.attrs, name); isRequired {
			f.required = append(f.required, name)
		}
	}
	if content != "" {
		f.attrs = append(f.attrs, "id")
	}
	var expression []byte
	for content != "" {
		end := strings.IndexAny(content+" ", " ()|?*+")
		if end == 0 {
			expression, content = append(expression, strings.TrimSpace(content[:1])...), content[1:]
			continue
		}
		if f.letters[content[:end]] == 0 {
			f.letters[content[:end]] = 'a' + byte(len(f.letters))
		}
		expression, content = append(expression, f.letters[content[:end]]), content[end:]
	}
	f.children, _ = pattern.Parse(string(expression)) // every test of a schema would show a fault
	return f
}

func formOf(n *node) *form {
	all, parent := compiledForms(), ""
	if n.parent != nil {
		parent = n.parent.name
	}
	if parent == "redefine" {
		parent = "schema"
	}
	if f := all[formKey{parent, n.name}]; f != nil {
		return f
	}
	return all[formKey{name: n.name}]
}

// newInVersion11 has the elements and attributes that only XML Schema 1.1 has.
var newInVersion11 = strings.Fields("assert assertion alternative openContent defaultOpenContent override explicitTimezone " +
	"notNamespace notQName defaultAttributes defaultAttributesApply xpathDefaultNamespace inheritable " +
	"anyAtomicType dateTimeStamp dayTimeDuration yearMonthDuration error")

func (n *node) refuseVersion11(name string) {
	if slices.Contains(newInVersion11, name) {
		n.fail("%s belongs to XML Schema 1.1, and only 1.0 is supported", quote.Text(name))
	}
}

func (r *reader) checkStart(n *node, e *handler.Element) {
	switch {
	case n.parent == nil && !e.Name.Is(component.SchemaSpace, "schema"):
		n.fail("the root is %s in the namespace %s; expected <schema> in %s", quote.Tag(n.name), quote.Text(e.Name.Space), component.SchemaSpace)
	case e.Name.Space != component.SchemaSpace:
		n.fail("%s is not in the namespace of XML Schema; such an element may stand only in <appinfo> or <documentation>", quote.Tag(e.Name.String()))
	case n.parent != nil && n.parent.form.letters[n.name] == 0:
		n.refuseVersion11(n.name)
		n.fail("%s cannot stand in %s, which holds %s", quote.Tag(n.name), quote.Tag(n.parent.name), n.parent.form.content)
	}
	f := formOf(n)
	n.form = f
	n.attrs = make([]attr, 0, len(e.Attrs))
	for i := range e.Attrs {
		switch a := &e.Attrs[i]; {
		case a.Name.Space == "" && slices.Contains(f.attrs, a.Name.Local):
			n.attrs = append(n.attrs, attr{a.Name.Local, string(a.Value)})
			r.checkValue(n, a.Name.Local)
		case a.Name.Space == "" || a.Name.Space == component.SchemaSpace:
			n.refuseVersion11(a.Name.Local)
			n.fail("%s cannot have the attribute %s here", quote.Tag(n.name), quote.Text(a.Name.String()))
		case a.Name.Is(handler.XMLNamespace, "lang") && len(a.Value) > 0:
			n.checkAs("language", "xml:lang", string(a.Value))
		}
	}
	for _, name := range f.required {
		if !n.has(name) {
			n.fail("%s needs the attribute %q", quote.Tag(n.name), name)
		}
	}
}

func (r *reader) checkValue(n *node, name string) {
	value := n.attr(name)
	oneOf := func(choices ...string) {
		if !slices.Contains(choices, value) {
			n.fail("%s is %s; expected %s", name, quote.Text(value), quote.List(choices, quote.Text[string]))
		}
	}
	switch name {
	case "id":
		if n.checkAs("NCName", name, value); r.ids[value] {
			n.fail("the id %s stands twice", quote.Text(value))
		}
		r.ids[value] = true
	case "name":
		if !datatype.IsLocalName([]byte(value)) {
			n.checkAs("NCName", name, value)
		}
	case "abstract", "mixed", "nillable":
		n.checkAs("boolean", name, value)
	case "fixed":
		if n.name != "element" && n.name != "attribute" {
			n.checkAs("boolean", name, value)
		}
	case "targetNamespace", "schemaLocation", "source", "system":
		n.checkAs("anyURI", name, value)
	case "form", "elementFormDefault", "attributeFormDefault":
		oneOf("qualified", "unqualified")
	case "use":
		oneOf("optional", "prohibited", "required")
	case "processContents":
		oneOf("lax", "skip", "strict")
	}
}

func (n *node) checkAs(builtIn, name, value string) {
	var c datatype.Checker
	if fault := c.Check(builtInType(builtIn).Datatype, []byte(value), false); fault.Exists() {
		n.fail("%s is %s; expected %s", name, quote.Text(value), fault.Expected())
	}
}

func checkChildren(n *node) {
	f := n.form
	letters := make([]byte, 0, 64)
	for _, child := range n.children {
		letters = append(letters, f.letters[child.name])
	}
	if !f.children.Match(letters) {
		n.fail("the children of %s are missing, repeated or out of order; expected %s", quote.Tag(n.name), f.content)
	}
}

var methodNames = map[string]component.Methods{
	"extension": component.Extension, "restriction": component.Restriction, "substitution": component.Substitution,
	"list": component.List, "union": component.Union,
}

// methods reads an attribute such as block. If n lacks it, the result is the allowed part of byDefault.
func (n *node) methods(name string, allowed, byDefault component.Methods) (set component.Methods) {
	switch {
	case !n.has(name):
		return byDefault & allowed
	case n.attr(name) == "#all":
		return allowed
	}
	for word := range strings.FieldsSeq(n.attr(name)) {
		if methodNames[word]&allowed == 0 {
			n.fail("%s cannot have %s here", name, quote.Text(word))
		}
		set |= methodNames[word]
	}
	return set
}
