package main

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/matryer/is"
)

func TestOutput(t *testing.T) {
	*input, *output = filepath.Join(t.TempDir(), "map.osm"), filepath.Join(t.TempDir(), "places.jsonl")
	writeErr := os.WriteFile(*input, []byte(`<osm><node id="1"/><node id="2"><tag k="name" v='The "Rock"'/></node></osm>`), 0o600)
	main()
	written, err := os.ReadFile(*output)
	is.New(t).NoErr(errors.Join(writeErr, err))
	is.New(t).Equal(string(written), `{"id":2,"name":"The \"Rock\""}`+"\n")
}
