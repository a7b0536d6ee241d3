// Command bench measures Saxifrage beside its peers, and prints the results as Markdown.
// Run it with "make bench"; docs/performance.md describes the method.
package main

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

var (
	corpus   = flag.String("corpus", "", "a folder of .xml and .xml.gz files; without it, documents are generated")
	schemas  = flag.String("schemas", "", "a folder with a folder of schemas for each file of the corpus that has them")
	only     = flag.String("only", "", "some of counting,compressed,structs,writing,xml,cores,trees,validation,schema")
	portable = flag.String("portable", "", "this program, built with -tags purego")
	command  = flag.String("command", "", "the saxifrage command")
	chart    = flag.String("chart", "", "where to draw the chart, as SVG")
	rounds   = flag.Int("rounds", 9, "how often each measurement is made; the best counts")
	worker   = flag.String("worker", "", "time Saxifrage on this one file, and print the result as JSON")
	builder  = flag.Int("builder", -1, "with -worker: time this builder of trees instead")
)

func main() {
	flag.Parse()
	run := report
	if *worker != "" {
		run = work
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func work() error {
	if *builder >= 0 {
		return buildFirstTree(*builder, *worker)
	}
	result, err := measureHere(contenders[indexOf(ours)], *worker)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(result)
}

func report() error {
	scratch, err := os.MkdirTemp("", "saxifrage-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // only scratch files
	files, err := gatherFiles(scratch)
	if err != nil {
		return err
	}
	fmt.Printf("%s, %d cores, %s/%s, %s; best of %d rounds.\n", processor(), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version(), *rounds)
	shapes := func([]string) error { return reportShapes(scratch) }
	compressed := func(files []string) error { return reportCompressed(files, scratch) }
	type reports []func(files []string) error
	sections := []struct {
		name    string
		reports reports
	}{
		{"counting", reports{reportSpeed, shapes}},
		{"compressed", reports{compressed}},
		{"structs", reports{reportMessage, reportStructs}},
		{"writing", reports{reportWriting}},
		{"xml", reports{reportDropIn}},
		{"cores", reports{reportScaling}},
		{"trees", reports{reportTrees}},
		{"validation", reports{reportValidation, reportMemory}},
		{"schema", reports{reportSchemas}},
	}
	for _, section := range sections {
		if *only != "" && !slices.Contains(strings.Split(*only, ","), section.name) {
			continue
		}
		for _, report := range section.reports {
			if err := report(files); err != nil {
				return err
			}
		}
	}
	return nil
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // elsewhere the name stays unknown
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(name)
		}
	}
	return "Unknown processor"
}

// gatherFiles returns the documents to measure, decompressed or generated into scratch.
func gatherFiles(scratch string) ([]string, error) {
	if *corpus == "" {
		return generateFiles(scratch, xmltest.PlainShapes)
	}
	files, _ := filepath.Glob(filepath.Join(*corpus, "*.xml")) // the patterns are sound
	compressed, _ := filepath.Glob(filepath.Join(*corpus, "*.xml.gz"))
	for _, name := range compressed {
		target := filepath.Join(scratch, strings.TrimSuffix(filepath.Base(name), ".gz"))
		if err := decompress(name, target); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		files = append(files, target)
	}
	if len(files) == 0 {
		return nil, errors.New("no .xml or .xml.gz file in " + *corpus)
	}
	return files, nil
}

func decompress(name, target string) error {
	return withFile(name, func(f *os.File) error {
		r, err := gzip.NewReader(f)
		if err != nil {
			return err
		}
		data, err := io.ReadAll(r)
		return errors.Join(err, os.WriteFile(target, data, 0o600))
	})
}

func withFile(name string, use func(*os.File) error) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	return errors.Join(use(f), f.Close())
}

// reading returns the job of opening a file for use.
func reading(file string, use func(*os.File) error) func() error {
	return func() error { return withFile(file, use) }
}

func label(file string) string { return strings.TrimSuffix(filepath.Base(file), ".xml") }

// race runs the jobs in turn, round after round, so that all meet the same noise. It returns each one's best time.
func race(jobs ...func() error) ([]time.Duration, error) { return raceFor(*rounds, jobs...) }

func raceFor(rounds int, jobs ...func() error) ([]time.Duration, error) {
	best := make([]time.Duration, len(jobs))
	for round := range rounds {
		for i, job := range jobs {
			runtime.GC()
			start := time.Now()
			if err := job(); err != nil {
				return nil, err
			}
			if took := time.Since(start); round == 0 || took < best[i] {
				best[i] = took
			}
		}
	}
	return best, nil
}

func ratio(a, b time.Duration) float64 { return a.Seconds() / b.Seconds() }
