package main

import (
	"bytes"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func runs(args ...string) func() error {
	return func() error { return exec.Command(args[0], args[1:]...).Run() }
}

// peakMemory returns the most MiB that the command holds. GNU time measures it, since a child of
// this large process would be charged with its parent's peak.
func peakMemory(stdin io.Reader, args ...string) (float64, error) {
	var stderr strings.Builder
	cmd := exec.Command("time", append([]string{"--format=%M", *command}, args...)...)
	cmd.Stdin, cmd.Stderr = stdin, &stderr
	if err := cmd.Run(); err != nil {
		return 0, fmt.Errorf("time %v: %w: %s", args, err, stderr.String())
	}
	kib, err := strconv.ParseFloat(strings.TrimSpace(stderr.String()), 64)
	return kib / 1024, err
}

func reportValidation(files []string) error {
	fmt.Printf("\n### Validation and memory\n")
	for _, file := range files {
		validate := runs(*command, "check", "--valid", file)
		if validate() != nil {
			continue // it has no DTD, or breaks it
		}
		times, err := race(runs("xmllint", "--stream", "--valid", "--noout", "--nonet", file), validate)
		if err != nil {
			return err
		}
		peak, err := peakMemory(nil, "check", "--valid", file)
		if err != nil {
			return err
		}
		fmt.Printf("\nValidating `%s`: `saxifrage check --valid` is %.1f times as fast as `xmllint --stream --valid --noout`, in %.0f MiB.\n",
			label(file), ratio(times[0], times[1]), peak)
	}
	return nil
}

func reportMemory([]string) error {
	const size = 36_000_000
	const head, tail = "<osm>\n", "</osm>\n"
	document := xmltest.Map.Generate(size)
	body := document[len(head) : len(document)-len(tail)]
	fmt.Printf("\n| peak memory, from a pipe | %d MB | %d MB |\n|---|--:|--:|\n", size/1_000_000, size/100_000)
	for _, args := range [][]string{{"count"}, {"records", "/osm/node"}, {"records", "--jobs", "2", "/osm/node"}} {
		fmt.Printf("| `saxifrage %s` |", strings.Join(args, " "))
		for _, times := range []int{1, 10} {
			parts := []io.Reader{strings.NewReader(head)}
			for range times {
				parts = append(parts, bytes.NewReader(body))
			}
			peak, err := peakMemory(io.MultiReader(append(parts, strings.NewReader(tail))...), args...)
			if err != nil {
				return err
			}
			fmt.Printf(" %.1f MiB |", peak)
		}
		fmt.Println()
	}
	return nil
}
