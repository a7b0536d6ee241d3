package grammar

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// tokenTypes gives the syntax of each tokenized type, and the constraint that asks for it.
var tokenTypes = [...]struct {
	code       lexer.Code
	want       string
	name, list bool
}{
	dtdevents.ID:       {lexer.ID, "a name", true, false},
	dtdevents.IDREF:    {lexer.IDREF, "a name", true, false},
	dtdevents.IDREFS:   {lexer.IDREF, "one or more names", true, true},
	dtdevents.ENTITY:   {lexer.EntityName, "a name", true, false},
	dtdevents.ENTITIES: {lexer.EntityName, "one or more names", true, true},
	dtdevents.NMTOKEN:  {lexer.NameToken, "a name token", false, false},
	dtdevents.NMTOKENS: {lexer.NameToken, "one or more name tokens", false, true},
}

// Check tests a normalised value against the syntax of a's type. If it fails, code is the
// constraint that it breaks, and want says what would do.
func (a *Attr) Check(value []byte, env *config.Env) (code lexer.Code, want string) {
	switch {
	case a.Type == dtdevents.CDATA, a.Type >= dtdevents.NOTATION && a.Allows(value):
		return "", ""
	case a.Type == dtdevents.NOTATION:
		return lexer.NotationAttributes, quote.List(a.Enumeration, quote.Text)
	case a.Type == dtdevents.Enumerated:
		return lexer.Enumeration, quote.List(a.Enumeration, quote.Text)
	}
	t, rules := tokenTypes[a.Type], env.NameRules()
	for part := range bytes.SplitSeq(value, []byte(" ")) {
		if !rules.IsToken(part) || t.name && !rules.Starts(part) || !t.list && len(part) < len(value) {
			return t.code, t.want + ", for its type " + a.Type.String()
		}
	}
	if t.name && !env.NoNamespaces && chars.HasColon(value) {
		return lexer.NoColonInValue, "no colon, which namespaces forbid in a value of type " + a.Type.String()
	}
	return "", ""
}
