package batch

import (
	"os"
	"testing"

	"github.com/matryer/is"
)

func TestWildcardsAreExpandedAsOnWindows(t *testing.T) {
	is := is.New(t)
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.xml", "B.XML", "c[1].xml", "d.txt"} {
		is.NoErr(os.WriteFile(name, nil, 0o600))
	}
	got := expandWildcards([]string{"*.xml", "-", "c[1].*", "?.txt", "*.none"})
	is.Equal(got, []string{"B.XML", "a.xml", "c[1].xml", "-", "c[1].xml", "d.txt", "*.none"})
}
