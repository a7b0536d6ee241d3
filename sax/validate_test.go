package sax_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// files returns a resolver for pairs of a name and its content.
func files(pairs ...string) sax.Option {
	fsys := fstest.MapFS{}
	for i := 0; i < len(pairs); i += 2 {
		fsys[pairs[i]] = &fstest.MapFile{Data: []byte(pairs[i+1])}
	}
	return sax.Resolver(entities.FS(fsys))
}

const (
	doctype    = `<!DOCTYPE a SYSTEM "a.dtd">`
	standalone = `<?xml version="1.0" standalone="yes"?>` + doctype
	anyA       = "<!ELEMENT a ANY>"
	leaves     = "<!ELEMENT b EMPTY><!ELEMENT c EMPTY><!ELEMENT d EMPTY>"
	notation   = "<!NOTATION n SYSTEM 'n'>"
)

func TestEachValidityConstraintAlone(t *testing.T) {
	for _, c := range []struct {
		code           lexer.Code
		dtd, doc, says string
	}{
		{lexer.NoDTD, "", "<a><b/></a>", "no DOCTYPE"},
		{lexer.RootElementType, anyA + leaves, doctype + "<b/>", "<b>; the DOCTYPE says <a>"},
		{lexer.StandaloneDeclaration, anyA + "<!ATTLIST a k CDATA 'v'>", standalone + "<a/>", "default"},
		{lexer.StandaloneDeclaration, anyA + "<!ATTLIST a k NMTOKEN #IMPLIED>", standalone + "<a k=' v'/>", "spaces"},
		{lexer.StandaloneDeclaration, "<!ELEMENT a (b)>" + leaves, standalone + "<a> <b/> </a>", "white space"},
		{lexer.DeclarationNesting, "<!ENTITY % p 'ANY>'><!ELEMENT a %p;", doctype + "<a/>", "ELEMENT"},
		{lexer.GroupNesting, "<!ENTITY % p '(b'><!ELEMENT a %p;)?>", doctype + "<a/>", "group"},
		{lexer.SectionNesting, "<!ENTITY % p 'INCLUDE['><![%p;" + anyA + "]]>", doctype + "<a/>", "conditional"},
		{lexer.SectionNesting, "<!ENTITY % p 'IGNORE['><![%p; junk ]]>" + anyA, doctype + "<a/>", "conditional"},
		{lexer.ElementValid, anyA, doctype + "<a><x k=''>text</x></a>", "<x> is not declared"},
		{lexer.ElementValid, "<!ELEMENT a (b,c)>" + leaves, doctype + "<a><b/><x/></a>", "not declared, and not allowed in <a>; expected <c>"},
		{lexer.ElementValid, "<!ELEMENT a (b,c,d)>" + leaves, doctype + "<a><c/><d/></a>", "expected <b>"},
		{lexer.ElementValid, "<!ELEMENT a (b,c,d)>" + leaves, doctype + "<a><c/><b/><d/></a>", "<c> is not allowed here"},
		{lexer.ElementValid, "<!ELEMENT a (b,c?)>" + leaves, doctype + "<a><b/><b/><c/></a>", "expected <c> or </a>"},
		{lexer.ElementValid, "<!ELEMENT a (b,(c|d))>" + leaves, doctype + "<a><b/></a>", "ends too early; expected <c> or <d>"},
		{lexer.ElementValid, "<!ELEMENT a (#PCDATA|b)*>" + leaves, doctype + "<a>x<c/><b/></a>", "expected text, <b> or </a>"},
		{lexer.ElementValid, "<!ELEMENT a (b)>" + leaves, doctype + "<a> one<!---->two<b/></a>", `text "one"`},
		{lexer.ElementValid, "<!ELEMENT a (b)>" + leaves, doctype + "<a>&#32;<b/></a>", "character reference"},
		{lexer.ElementValid, "<!ELEMENT a (b)>" + leaves, doctype + "<a><![CDATA[ ]]><b/></a>", "CDATA"},
		{lexer.ElementValid, "<!ELEMENT a EMPTY>" + leaves, doctype + "<a> <b/></a>", "EMPTY, but holds text"},
		{lexer.ElementValid, "<!ELEMENT a EMPTY>", doctype + "<a><!----></a>", "comment"},
		{lexer.ElementValid, "<!ELEMENT a EMPTY>", doctype + "<a><?p?></a>", "instruction"},
		{lexer.ElementValid, "<!ELEMENT a EMPTY><!ENTITY e ''>", doctype + "<a>&e;</a>", "reference"},
		{lexer.UniqueElementDeclaration, anyA + anyA, doctype + "<a/>", "a.dtd:1:1"},
		{lexer.NoDuplicateTypes, "<!ELEMENT a (#PCDATA|b|b)*>", doctype + "<a/>", "<b> twice"},
		{lexer.AttributeValueType, anyA, doctype + "<a k=''/>", `"k" is not declared for <a>`},
		{lexer.AttributeValueType, anyA, doctype + "<a xmlns='u'/>", "xmlns"},
		{lexer.ID, anyA + "<!ATTLIST a i ID #IMPLIED>", doctype + "<a i='1'/>", "expected a name"},
		{lexer.ID, anyA + "<!ATTLIST a i ID #IMPLIED>", doctype + "<a i='x'><a i='x'/></a>", "earlier element"},
		{lexer.OneIDPerElementType, anyA + "<!ATTLIST a i ID #IMPLIED j ID #IMPLIED>", doctype + "<a/>", "second ID"},
		{lexer.IDAttributeDefault, anyA + "<!ATTLIST a i ID 'x'>", doctype + "<a><a/></a>", "#IMPLIED"},
		{lexer.IDREF, anyA + "<!ATTLIST a r IDREFS #IMPLIED i ID #IMPLIED>", doctype + "<a r='x y'><a i='x' r='y'/></a>", `"y"`},
		{lexer.IDREF, anyA + "<!ATTLIST a r IDREF #IMPLIED>", doctype + "<a r='x y'/>", "expected a name"},
		{lexer.EntityName, anyA + "<!ENTITY e ''><!ATTLIST a k ENTITY 'e'>", doctype + "<a/>", "unparsed"},
		{lexer.NameToken, anyA + "<!ATTLIST a k NMTOKENS #IMPLIED>", doctype + "<a k='x&#9;y'/>", "name tokens"},
		{lexer.NotationAttributes, anyA + notation + "<!ATTLIST a k NOTATION (n) #IMPLIED>", doctype + "<a k='m'/>", `expected "n"`},
		{lexer.NotationAttributes, anyA + "<!ATTLIST a k NOTATION (n) #IMPLIED>", doctype + "<a k='n'/>", "not declared"},
		{lexer.OneNotationPerElementType, anyA + notation + "<!ATTLIST a k NOTATION (n) #IMPLIED l NOTATION (n) #IMPLIED>", doctype + "<a/>", "second NOTATION"},
		{lexer.NoNotationOnEmptyElement, notation + "<!ATTLIST a k NOTATION (n) #IMPLIED><!ELEMENT a EMPTY>", doctype + "<a/>", "EMPTY"},
		{lexer.NoDuplicateTokens, anyA + "<!ATTLIST a k (x|x) #IMPLIED>", doctype + "<a/>", "twice"},
		{lexer.Enumeration, anyA + "<!ATTLIST a k (x|y) #IMPLIED>", doctype + "<a k='z'/>", `is "z"; expected "x" or "y"`},
		{lexer.RequiredAttribute, anyA + "<!ATTLIST a k CDATA #REQUIRED>", doctype + "<a/>", `"k"`},
		{lexer.DefaultSyntacticallyCorrect, anyA + "<!ATTLIST a k IDREF '1'>", doctype + "<a/>", "expected a name"},
		{lexer.FixedAttributeDefault, anyA + "<!ATTLIST a k (x) #FIXED 'x'>", doctype + "<a k='y'/>", `fixed value, "x"`},
		{lexer.ValidEntityDeclared, anyA, doctype + "<a>&u;</a>", "&u;"},
		{lexer.ValidEntityDeclared, "%u;" + anyA, doctype + "<a/>", "%u;"},
		{lexer.NotationDeclared, anyA + "<!ENTITY e SYSTEM 'e' NDATA n>", doctype + "<a/>", `"n"`},
		{lexer.UniqueNotationName, anyA + notation + notation, doctype + "<a/>", "again"},
		{lexer.XMLSpaceDeclaration, anyA + "<!ATTLIST a xml:space CDATA #IMPLIED>", doctype + "<a/>", "preserve"},
		{lexer.NoColonInValue, anyA + "<!ATTLIST a i ID #IMPLIED>", doctype + "<a i='p:x'/>", "colon"},
	} {
		t.Run(string(c.code), func(t *testing.T) {
			is := is.New(t)
			dtd := files("a.dtd", c.dtd)
			log := xmltest.ParseEveryWay(t, c.doc+room, xmltest.All, dtd, sax.Validate())
			is.NoErr(log.Err)
			is.Equal(len(log.Problems), 1)
			is.Equal(log.Problems[0].Code, c.code)
			is.Equal(log.Problems[0].Class, lexer.Validity)
			contains(t, log.Problems[0].Message, c.says)
			is.Equal(xmltest.Parse(c.doc, xmltest.Content, dtd, sax.Validate()).Fault().Code, c.code) // with no listener it ends the parse
			is.NoErr(xmltest.Parse(c.doc, xmltest.All, dtd).Err)
		})
	}
}

func TestSeparateMistakesAreAllReported(t *testing.T) {
	pairs := strings.Repeat("<b/><c/>", 3)
	log := xmltest.Parse(doctype+"<a>"+pairs+"<c/>"+pairs+"<b/>"+pairs+"<d/></a>", xmltest.All, files("a.dtd", "<!ELEMENT a (b,c)*>"+leaves), sax.Validate())
	is.New(t).Equal(len(log.Problems), 3)
}

func TestIgnorableWhitespace(t *testing.T) {
	is := is.New(t)
	const doc = "<!DOCTYPE a [<!ELEMENT a (b*)><!ELEMENT b (#PCDATA)><!ENTITY s '&#32;'>]><a>\n<b> </b>&s;<!----> </a>"
	const kinds = xmltest.Content | handler.KindIgnorableWhitespace
	is.Equal(xmltest.ParseEveryWay(t, doc, kinds, sax.Validate()).String(), `<a> space"\n" <b> " " </b> space"  " </a>`)
	is.Equal(xmltest.Parse(doc, xmltest.Content, sax.Validate()).String(), `<a> "\n" <b> " " </b> "  " </a>`)
	is.Equal(xmltest.Parse(doc, kinds).String(), `<a> "\n" <b> " " </b> "  " </a>`)
}

func TestWarnings(t *testing.T) {
	const doc = `<!DOCTYPE a [<!ELEMENT a ((b,x)|(b,b))><!ELEMENT b EMPTY>
<!ENTITY e ""><!ENTITY e "">
<!ATTLIST y k CDATA #IMPLIED><!ATTLIST y k CDATA #IMPLIED>]><a><b/><b/></a>`
	is := is.New(t)
	const ambiguous, content = "warning(1:14 validity/deterministic-content-model) ", "<a> <b> </b> <b> </b> </a>"
	is.Equal(xmltest.Parse(doc, xmltest.Reports, sax.Validate()).String(), ambiguous+content)
	is.Equal(xmltest.ParseEveryWay(t, doc, xmltest.Reports, sax.DTDWarnings()).String(), ambiguous+
		"warning(2:15 validity/repeated-definition) warning(3:30 validity/repeated-definition) warning(3:42 validity/repeated-definition) "+
		"warning(1:14 validity/undeclared-element-type) warning(3:13 validity/undeclared-element-type) "+content)
}

func TestValidationNeverPassesUnchecked(t *testing.T) {
	for _, doc := range []string{
		doctype + "<a/>",
		"<!DOCTYPE a [" + anyA + "<!ENTITY % p SYSTEM 'p'>%p;]><a/>",
		"<!DOCTYPE a [" + anyA + "<!ENTITY e SYSTEM 'e'>]><a>&e;</a>",
	} {
		is := is.New(t)
		is.Equal(xmltest.Parse(doc, xmltest.All, sax.Validate()).Fault().Code, lexer.Unresolved)
		is.Equal(xmltest.Parse(doc, xmltest.All, sax.Validate(), files()).Fault().Code, lexer.Unresolved)
	}
}
