package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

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

// A treeCost is what the first tree of a process takes.
type treeCost struct {
	Time time.Duration
	Peak int64 // bytes of memory
}

func reportTrees(files []string) error {
	cold, warm, memory := make([][]float64, len(builders)), make([][]float64, len(builders)), make([][]float64, len(builders))
	for _, file := range files {
		var jobs []func() error
		for _, b := range builders {
			jobs = append(jobs, reading(file, b.build))
		}
		times, warmErr := race(jobs...)
		costs, coldErr := firstTreeCosts(file)
		info, statErr := os.Stat(file)
		if err := errors.Join(warmErr, coldErr, statErr); err != nil {
			return fmt.Errorf("a tree of %s: %w", label(file), err)
		}
		for i := range builders {
			cold[i] = append(cold[i], ratio(costs[0].Time, costs[i].Time))
			warm[i] = append(warm[i], ratio(times[0], times[i]))
			memory[i] = append(memory[i], float64(costs[i].Peak)/float64(info.Size()))
		}
	}
	fmt.Printf("\n### Trees\n\nBuilding a tree of the whole file. Speed is a multiple of libxml2's, and memory of the file's size.\n")
	printBuilders("speed in a new process", files, cold)
	printBuilders("speed, warm", files, warm)
	printBuilders("peak memory", files, memory)
	return nil
}

func printBuilders(corner string, files []string, ratios [][]float64) {
	fmt.Println()
	printHeader(corner, files)
	for i, b := range builders {
		printRow(b.name, ratios[i])
	}
}

// firstTreeCosts starts a process for each builder and round, and returns each builder's quickest.
func firstTreeCosts(file string) ([]treeCost, error) {
	best := make([]treeCost, len(builders))
	for round := range *rounds {
		for i := range builders {
			var cost treeCost
			out, err := exec.Command(os.Args[0], "-worker", file, "-builder", strconv.Itoa(i)).Output()
			if err := cmp.Or(err, json.Unmarshal(out, &cost)); err != nil {
				return nil, err
			}
			if round == 0 || cost.Time < best[i].Time {
				best[i] = cost
			}
		}
	}
	return best, nil
}

// buildFirstTree is the work of such a process.
func buildFirstTree(builder int, file string) error {
	before, start := peakOfThisProcess(), time.Now()
	if err := withFile(file, builders[builder].build); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(treeCost{time.Since(start), peakOfThisProcess() - before})
}

// peakOfThisProcess does not use Getrusage, which would give the parent's peak.
func peakOfThisProcess() (bytes int64) {
	status, _ := os.ReadFile("/proc/self/status") // elsewhere the peak stays 0
	_, field, _ := strings.Cut(string(status), "VmHWM:")
	var kib int64
	_, _ = fmt.Sscan(field, &kib)
	return kib << 10
}
