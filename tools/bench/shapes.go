package main

import (
	"fmt"
	"os"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func reportShapes(scratch string) error {
	files, err := generateFiles(scratch, xmltest.HardShapes)
	if err != nil {
		return err
	}
	var ratios []float64
	for _, file := range files {
		var want, got counts
		count := func(name string, c *counts) func() error {
			return reading(file, func(f *os.File) error {
				*c = counts{}
				return contenders[indexOf(name)].count(f, c)
			})
		}
		times, err := race(count(baseline, &want), count(ours, &got))
		if err != nil {
			return err
		}
		if got != want {
			return fmt.Errorf("%s: counted %v, but libxml2 %v", label(file), got, want)
		}
		ratios = append(ratios, ratio(times[0], times[1]))
	}
	fmt.Printf("\n### Other shapes\n\nThe counting job on generated documents, as a multiple of libxml2's speed.\n\n")
	printHeader("parser", files)
	printRow(ours, ratios)
	return nil
}
