package xmltest

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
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
			test(t, CorpusFile(t, strings.TrimSuffix(filepath.Base(name), ".xml.gz")))
		})
	}
}

// CorpusFile returns one of those documents.
func CorpusFile(t *testing.T, name string) []byte {
	t.Helper()
	doc, err := decompress(filepath.Join(Folder(t, "XMLCORPUS"), name+".xml.gz"))
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func decompress(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	decompressed, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(decompressed)
}
