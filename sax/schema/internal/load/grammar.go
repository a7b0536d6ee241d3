package load

import (
	"strings"
	"sync"

	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/pattern"
)

// This file is the schema for schemas, Part 1, appendix A.

const (
	occurs     = " minOccurs maxOccurs"
	particles  = "(group|all|choice|sequence)?"
	attributes = "(attribute|attributeGroup)* anyAttribute?"
	facetNames = "minExclusive|minInclusive|maxExclusive|maxInclusive|" +
		"totalDigits|fractionDigits|length|minLength|maxLength|whiteSpace|enumeration|pattern"
	typeBody  = "annotation? (simpleContent|complexContent|" + particles + " " + attributes + ")"
	groupBody = "annotation? (element|group|choice|sequence|any)*"
	inElement = "annotation? (simpleType|complexType)? (unique|key|keyref)*"
	nothing   = "annotation?"
)

// forms has the attributes and the children of each element. "a/b" is a b in an a, and "/b" is a global b.
// A "!" marks a required attribute. All but the two inside an annotation may have an id.
var forms = map[string]struct{ attrs, children string }{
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
		all[formKey{parent, name}] = newForm(parts.attrs, parts.children)
	}
	return all
})

// newForm turns each name in content into a letter, which makes that a pattern.
func newForm(attrs, content string) *form {
	f := &form{content: content, letters: map[string]byte{}}
	for word := range strings.FieldsSeq(attrs) {
		name, isRequired := strings.CutSuffix(word, "!")
		f.attrs = append(f.attrs, name)
		if isRequired {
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
			expression = append(expression, strings.TrimSpace(content[:1])...)
			content = content[1:]
			continue
		}
		if f.letters[content[:end]] == 0 {
			f.letters[content[:end]] = 'a' + byte(len(f.letters))
		}
		expression = append(expression, f.letters[content[:end]])
		content = content[end:]
	}
	f.children, _ = pattern.Parse(string(expression)) // every test of a schema would show a fault
	return f
}

func formOf(n *node) *form {
	all := compiledForms()
	parent := ""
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
