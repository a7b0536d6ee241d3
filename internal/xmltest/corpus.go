package xmltest

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"testing"
)

// Corpus runs test on each document in the folder that XMLCORPUS names.
func Corpus(t *testing.T, test func(t *testing.T, doc []byte)) {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(Folder(t, "XMLCORPUS"), "*.xml.gz"))
	if err != nil || len(files) == 0 {
		t.Fatalf("the corpus has %d files: %v", len(files), err)
	}
	for _, name := range files {
		t.Run(filepath.Base(name), func(t *testing.T) {
			doc, err := unpack(name)
			if err != nil {
				t.Fatal(err)
			}
			test(t, doc)
		})
	}
}

func unpack(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(unpacked)
}
