package main

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

type item struct {
	ID    int    `xml:"id,attr"`
	Name  string `xml:"name"`
	Price string `xml:"price"`
}

func items(count int, firstChild string) string {
	var b strings.Builder
	for n := range count {
		fmt.Fprintf(&b, "<item id='%d'>%s<name>Item %[1]d</name><price unit='EUR'>%[3]d.50</price></item>\n", n, firstChild, n%997)
	}
	return b.String()
}

// reportScaling measures what would limit a machine with more cores than this one has.
func reportScaling([]string) error {
	const count = 800_000
	aisles := func(size int) string { return strings.Repeat("<aisle>"+items(size, "")+"</aisle>", count/size) }
	fmt.Printf("\n### More cores\n\nThese are limits, not speeds: `parallel.Decode` on generated documents of about 60 MB, with more workers than cores.\n")
	fmt.Printf("Each cell is the share of the input that was parsed in parallel, and the share of all processor time that was serial.\n\n")
	fmt.Printf("| document | 8 workers | 32 workers |\n|---|--:|--:|\n")
	for _, shape := range []struct{ name, path, content string }{
		{"a flat list", "item", items(count, "")},
		{"one wrapper", "item", "<list>" + items(count, "") + "</list>"},
		{"a first child with the record's name", "/shop/item", items(count, "<item>x</item>")},
		{"a long section that the path rules out", "/shop/new/item", "<old>" + items(count/2, "") + "</old><new>" + items(count/2, "") + "</new>"},
		{"a new parent every 2 MB", "item", aisles(25_000)},
		{"a new parent every 40 KB", "item", aisles(500)},
	} {
		fmt.Printf("| %s |", shape.name)
		for _, workers := range []int{8, 32} {
			divided, serial, err := sharesOf([]byte("<shop>"+shape.content+"</shop>"), shape.path, workers)
			if err != nil {
				return err
			}
			fmt.Printf(" %.1f%%, %.1f%% |", 100*divided, 100*serial)
		}
		fmt.Println()
	}
	return nil
}

// sharesOf takes as serial the time of the loop's goroutine, which reads, cuts and proves. It gets a thread of its own for that.
func sharesOf(doc []byte, path string, workers int) (divided, serial float64, err error) {
	const thisThread = 1 // RUSAGE_THREAD
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var stats parallel.Stats
	serial = 1
	for range *rounds {
		runtime.GC()
		ownBefore, allBefore := processorTime(thisThread), processorTime(syscall.RUSAGE_SELF)
		all := parallel.Decode[item](bytes.NewReader(doc), path, parallel.Workers(workers), parallel.CollectStats(&stats))
		err = errors.Join(err, xmltest.Drain(all))
		serial = min(serial, ratio(processorTime(thisThread)-ownBefore, processorTime(syscall.RUSAGE_SELF)-allBefore))
	}
	return float64(stats.ParallelBytes) / float64(stats.Bytes), serial, err
}

func processorTime(who int) time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(who, &usage) // it fails only for a bad who
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
