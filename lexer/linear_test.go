package lexer

import (
	"fmt"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// feed pushes doc one byte at a time, and returns how many bytes were scanned in all.
func feed(t *testing.T, doc string) int64 {
	t.Helper()
	env := &config.Env{Settings: config.Settings{Limits: config.Defaults, Repairs: config.LeadingSpace | config.BareAmpersand}}
	l := New(env, func(*Error) {})
	in, next := l.OpenDocument(""), l.Next
	for rest := []byte(doc); ; {
		switch kind := next(); {
		case kind == token.Failed:
			t.Fatal(l.Err)
		case kind == token.End:
			return l.scanned
		case kind == token.Doctype, kind == token.Declaration:
			next = l.NextInDeclaration
		case kind == token.Punctuation && (l.Data[0] == '>' || l.Data[0] == '['):
			next = l.Next
		case kind == token.NeedInput && len(rest) == 0:
			in.EndPush()
		case kind == token.NeedInput:
			in.Push(rest[:1])
			rest = rest[1:]
		}
	}
}

func TestWorkIsLinearAtOneByteAWrite(t *testing.T) {
	const size, maxPerByte = 40_000, 8
	many := func(s string) string { return strings.Repeat(s, size/len(s)) }
	var attributes strings.Builder
	for i := range size / 10 {
		fmt.Fprintf(&attributes, " k%d='>'", i)
	}
	for name, doc := range map[string]string{
		"text":            "<a>" + many("x]>") + "</a>",
		"line ends":       "<a>" + many("\r\n") + "</a>",
		"references":      "<a>" + many("&lt;") + "</a>",
		"a reference":     "<a>&" + many("e") + ";</a>",
		"no reference":    "<a>&" + many("e") + " </a>",
		"digits":          "<a>&#" + many("0") + "65;</a>",
		"a name":          "<" + many("é") + "/>",
		"a value":         `<a k="` + many(">'") + `"/>`,
		"attributes":      "<a" + attributes.String() + "/>",
		"space in tags":   "<a" + many(" ") + "></a" + many(" ") + ">",
		"a comment":       "<a><!--" + many("->") + "--></a>",
		"an instruction":  "<?p " + many("?x>") + "?><a/>",
		"CDATA":           "<a><![CDATA[" + many("]") + "]]></a>",
		"the declaration": many(" ") + "<?xml" + many(" ") + "version='1.0'?><a/>",
		"the DOCTYPE":     "<!DOCTYPE a SYSTEM '" + many("[>") + "'><a/>",
		"the subset":      "<!DOCTYPE a [" + many(" ") + "<!ENTITY e '" + many("]>") + "'>%" + many("p") + ";]" + many(" ") + "><a/>",
	} {
		t.Run(name, func(t *testing.T) {
			scanned := feed(t, doc)
			is.New(t).True(int64(len(doc)) <= scanned && scanned <= maxPerByte*int64(len(doc)))
		})
	}
}
