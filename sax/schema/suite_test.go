package schema_test

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax/schema"
)

func lines(t *testing.T, name string) (all []string) {
	t.Helper()
	text, err := os.ReadFile(name)
	is.New(t).NoErr(err)
	return slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool { return line == "" || line[0] == '#' })
}

func TestSuiteFailsOnlyTheListedCases(t *testing.T) {
	folder := xmltest.Folder(t, "XSDSUITE")
	var loaded *schema.Schema
	var failures []string
	for _, line := range lines(t, filepath.Join(folder, "cases.tsv")) {
		fields := strings.Split(line, "\t")
		group, documents, instance, verdict := fields[0], fields[1], fields[2], fields[3]
		var err error
		switch {
		case instance == "-":
			loaded, err = schema.Load(entities.Dir(folder), strings.Split(documents, "|")...)
		case loaded != nil:
			file, openErr := os.Open(filepath.Join(folder, instance))
			is.New(t).NoErr(openErr)
			err = loaded.Validate(file)
			is.New(t).NoErr(file.Close())
		}
		if (err == nil) != (verdict == "valid") || instance != "-" && loaded == nil {
			failures = append(failures, group+"\t"+path.Base(instance))
		}
	}
	listed := lines(t, "testdata/failures.txt")
	slices.Sort(failures)
	slices.Sort(listed)
	is.New(t).Equal(xmltest.Diff(failures, listed), "")
}
