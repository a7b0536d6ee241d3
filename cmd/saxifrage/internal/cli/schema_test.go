package cli

import (
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
)

func TestEveryVerbValidatesAgainstASchema(t *testing.T) {
	const doc = `<Invoice xmlns="urn:example:invoice" currency="EUR"><IssueDate>2026-12-24</IssueDate><Line><Item/><Amount>1</Amount></Line></Invoice>`
	t.Chdir("../../../../examples/schema/schemas")
	for _, verb := range []string{
		"check", "count", "events", "canon", "format --indent tab", "paths", "records Line", "table Line a=Amount", "table --jobs 2 Line a=Amount", "extract Line",
	} {
		t.Run(verb, func(t *testing.T) {
			is, args := is.New(t), append(strings.Fields(verb), "--schema", "invoice.xsd")
			status, stdout, stderr := call(doc, args...)
			_, without, _ := call(doc, strings.Fields(verb)...)
			is.Equal([]any{status, stdout, stderr}, []any{diag.Good, without, ""})
			status, stdout, stderr = call(strings.Replace(doc, "2026-12-24", "banana", 1), args...)
			is.Equal(status, diag.Invalid)
			is.Equal(strings.Count(stdout+stderr, "expected a date"), 1)
			status, _, _ = call(doc, append(args, "--no-namespaces")...)
			is.Equal(status, diag.UsageError)
			unread := `<!DOCTYPE Invoice [<!ENTITY e SYSTEM "e">]>` + strings.NewReplacer("2026-12-24", "&e;", ">1<", ">x<").Replace(doc)
			status, stdout, stderr = call(unread, args...)
			is.Equal(status, diag.Invalid)
			is.Equal(strings.Count(stdout+stderr, "<IssueDate> cannot be checked"), 1)
			is.Equal(strings.Count(stdout+stderr, `<Amount> is`), 1)
		})
	}
}
