// Command wikipedia appends the titles in a Wikipedia dump, compressed as it is published, to a file:
//
//	wikipedia enwiki-pages-articles.xml.bz2 titles.txt
//
// It saves its progress as it goes. If it is killed and run again, it goes on from there, and no title
// is lost or written twice.
package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/input"
)

const titlesBetweenSaves = 1000

// progress ties a place in the dump to the output that was written before it.
type progress struct {
	At      *sax.Checkpoint
	Written int64
}

func load(name string) (p progress, err error) {
	text, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return p, nil
	}
	if err != nil {
		return p, err
	}
	return p, json.Unmarshal(text, &p)
}

// save replaces the named file in one step, so that a kill leaves the old one or the new.
func save(name string, r *sax.Reader, out *os.File) (err error) {
	var p progress
	if p.At, err = r.Checkpoint(); err != nil {
		return err
	}
	if p.Written, err = out.Seek(0, io.SeekCurrent); err != nil {
		return err
	}
	text, err := json.Marshal(p)
	if err != nil {
		return err
	}
	if err := os.WriteFile(name+".new", text, 0o600); err != nil {
		return err
	}
	return os.Rename(name+".new", name)
}

func writeTitles(dump io.Reader, outName string) error {
	progressName := outName + ".progress"
	p, err := load(progressName)
	if err != nil {
		return err
	}
	out, err := os.OpenFile(outName, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer out.Close() //nolint:errcheck // each write is checked
	if err := out.Truncate(p.Written); err != nil {
		return err
	}
	r := sax.NewReader(dump)
	if p.At != nil {
		r = sax.ResumeRead(dump, p.At)
	}
	buffer, count := bufio.NewWriter(out), 0
	for title, err := range records.Decode[string](r, "/mediawiki/page/title") {
		if err != nil {
			return err
		}
		_, _ = fmt.Fprintf(buffer, "%q\n", title) // Flush has the error
		count++
		if count%titlesBetweenSaves != 0 {
			continue
		}
		if err := buffer.Flush(); err != nil {
			return err
		}
		if err := save(progressName, r, out); err != nil {
			return err
		}
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	return os.RemoveAll(progressName)
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: wikipedia DUMP OUTPUT")
	}
	dump, err := input.Open(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(writeTitles(dump, os.Args[2]), dump.Close()); err != nil {
		log.Fatal(err)
	}
}
