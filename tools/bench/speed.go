package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"time"
)

type result struct {
	Counts counts
	Time   time.Duration
}

// passes is how often a parser reads a file in one round. The first pass warms it.
const passes = 2

func measureHere(c contender, file string) (best result, err error) {
	for pass := 0; pass < passes && err == nil; pass++ {
		var r result
		runtime.GC()
		err = withFile(file, func(f *os.File) error {
			start := time.Now()
			defer func() { r.Time = time.Since(start) }()
			return c.count(f, &r.Counts)
		})
		if pass == 0 || r.Time < best.Time {
			best = r
		}
	}
	return best, err
}

func measure(c contender, file string) (r result, err error) {
	if c.count != nil {
		return measureHere(c, file)
	}
	out, err := exec.Command(*portable, "-worker", file).Output()
	if err != nil {
		return r, err
	}
	return r, json.Unmarshal(out, &r)
}

func indexOf(name string) int {
	return slices.IndexFunc(contenders, func(c contender) bool { return c.name == name })
}

// measureAll returns each contender's best time on file, or 0 for a Go peer that cannot read it.
func measureAll(file string) ([]time.Duration, error) {
	best := make([]time.Duration, len(contenders))
	var want counts
	for range *rounds {
		for i, c := range contenders {
			r, err := measure(c, file)
			if i == 0 {
				want = r.Counts
			}
			switch {
			case c.exact && err != nil:
				return nil, fmt.Errorf("%s on %s: %w", c.name, label(file), err)
			case c.exact && r.Counts != want:
				return nil, fmt.Errorf("%s on %s counted %v, but expat %v", c.name, label(file), r.Counts, want)
			case err == nil && r.Counts.Elements == want.Elements && (best[i] == 0 || r.Time < best[i]):
				best[i] = r.Time
			}
		}
	}
	return best, nil
}

func reportSpeed(files []string) error {
	ratios := make([][]float64, len(contenders))
	speeds := "| libxml2, MB/s |"
	for _, file := range files {
		times, err := measureAll(file)
		if err != nil {
			return err
		}
		info, err := os.Stat(file)
		if err != nil {
			return err
		}
		for i, took := range times {
			ratios[i] = append(ratios[i], ratio(times[indexOf(baseline)], took))
		}
		speeds += fmt.Sprintf(" %.0f |", float64(info.Size())/1e6/times[indexOf(baseline)].Seconds())
	}
	fmt.Printf("\n### Counting\n\nSpeed as a multiple of libxml2's. A dash is a file that the parser failed on or miscounted the\nelements of; its mean leaves that file out.\n\n")
	printHeader("parser", files)
	var bars []bar
	for i, c := range contenders {
		bars = append(bars, bar{c.name, geometricMean(ratios[i]), ratios[i]})
	}
	slices.SortStableFunc(bars, func(a, b bar) int { return int(1000 * (b.mean - a.mean)) })
	for _, b := range bars {
		printRow(b.name, b.byFile)
	}
	parse := geometricMean(ratios[indexOf(ours)])
	fmt.Printf("%s |\n\nOn the mean, push runs at %.0f%% of the speed of Parse, and pull at %.0f%%.\n", speeds,
		100*geometricMean(ratios[indexOf("Saxifrage, push")])/parse, 100*geometricMean(ratios[indexOf("Saxifrage, pull")])/parse)
	if *chart == "" {
		return nil
	}
	return os.WriteFile(*chart, drawChart(bars), 0o600)
}
