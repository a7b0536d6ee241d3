package input_test

import (
	"archive/zip"
	"bufio"
	"bytes"
	"fmt"
	"io"
	"log"

	"github.com/saxifrage-xml/saxifrage/sax/input"
)

func ExampleOpen() {
	f, err := input.Open("testdata/doc.xml.bz2")
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close() //nolint:errcheck // only read

	// f is an io.Reader, for sax.NewReader or anything else.
	lines := bufio.NewScanner(f)
	for range 2 {
		lines.Scan()
		fmt.Println(lines.Text())
	}
	// Output:
	// <r>
	// <a n="0">0</a>
}

func ExampleReadFiles() {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, name := range []string{"index.xml", "README", "2024/march.xml"} {
		member, _ := w.Create(name)
		_, _ = io.WriteString(member, "<doc/>")
	}
	_ = w.Close()

	for f, err := range input.ReadFiles(bytes.NewReader(archive.Bytes()), "**/*.xml") {
		if err != nil {
			log.Fatal(err)
		}
		data, err := io.ReadAll(f)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %s\n", f.Name, data)
	}
	// Output:
	// index.xml: <doc/>
	// 2024/march.xml: <doc/>
}
