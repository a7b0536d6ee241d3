package xmltest

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// Testdata returns the path of a file in the project's testdata folder.
func Testdata(name string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "testdata", name)
}

// Golden fails the test unless got is what the named golden file holds.
func Golden(t *testing.T, name, got string) {
	t.Helper()
	path := Testdata(filepath.Join("golden", name))
	var err error
	if *update {
		err = os.WriteFile(path, []byte(got), 0o600)
	}
	want, readErr := os.ReadFile(path)
	if err = errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	if difference := Diff(strings.Split(got, "\n"), strings.Split(string(want), "\n")); difference != "" {
		t.Fatalf("%s: %s", name, difference)
	}
}

// RunExample runs an example's main function on the file input, and compares its output with a golden file.
func RunExample(t *testing.T, main func(), input, golden string) {
	t.Helper()
	Golden(t, golden, Output(t, main, input))
}

// Output returns what an example's main function prints for the file input.
func Output(t *testing.T, main func(), input string) string {
	t.Helper()
	in, inErr := os.Open(input)
	out, outErr := os.Create(filepath.Join(t.TempDir(), "out"))
	if err := errors.Join(inErr, outErr); err != nil {
		t.Fatal(err)
	}
	stdin, stdout := os.Stdin, os.Stdout
	os.Stdin, os.Stdout = in, out
	main()
	os.Stdin, os.Stdout = stdin, stdout
	got, err := os.ReadFile(out.Name())
	if err = errors.Join(err, in.Close(), out.Close()); err != nil {
		t.Fatal(err)
	}
	return string(got)
}
