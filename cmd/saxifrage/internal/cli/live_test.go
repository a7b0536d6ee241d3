package cli

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func TestLiveMemoryOfEveryVerbIsFlat(t *testing.T) {
	record := `<a k="v"><b>x</b><c>` + strings.Repeat("word ", 200) + "</c></a>"
	for _, line := range []string{
		"extract a", "extract a[b='x']", "extract a[b='none']", "records a", "records a --raw", "records a[b='x'] --json --compact",
		"table a k=@k c=c", "format", "canon", "events", "paths", "count", "check",
	} {
		t.Run(line, func(t *testing.T) {
			xmltest.CheckFlatMemory(t, "<r>", record, "</r>", func(doc io.Reader) error {
				if status := Run(strings.Fields(line), doc, io.Discard, io.Discard); status != diag.Good {
					return fmt.Errorf("the status is %d", status)
				}
				return nil
			})
		})
	}
}
