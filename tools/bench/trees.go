package main

import (
	"bufio"
	"fmt"
	"os"

	"github.com/beevik/etree"

	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// The first is the baseline.
var builders = []struct {
	name  string
	build func(f *os.File) error
}{
	{baseline, treeWithLibxml2},
	{"pugixml", treeWithPugixml},
	{"Saxifrage, `flat.Read`", func(f *os.File) error {
		_, err := flat.Read(sax.NewReader(f))
		return err
	}},
	{"Saxifrage, `tree.Read`", func(f *os.File) error {
		_, err := tree.Read(sax.NewReader(f))
		return err
	}},
	{"etree", func(f *os.File) error {
		_, err := etree.NewDocument().ReadFrom(bufio.NewReaderSize(f, readSize))
		return err
	}},
}

func reportTrees(files []string) error {
	ratios := make([][]float64, len(builders))
	for _, file := range files {
		var jobs []func() error
		for _, b := range builders {
			jobs = append(jobs, reading(file, b.build))
		}
		times, err := race(jobs...)
		if err != nil {
			return fmt.Errorf("a tree of %s: %w", label(file), err)
		}
		for i := range builders {
			ratios[i] = append(ratios[i], ratio(times[0], times[i]))
		}
	}
	fmt.Printf("\n### Trees\n\nBuilding a tree of the whole file, as a multiple of libxml2's speed.\n\n")
	printHeader("builder", files)
	for i, b := range builders {
		printRow(b.name, ratios[i])
	}
	return nil
}
