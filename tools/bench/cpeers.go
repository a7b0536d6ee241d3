package main

// #cgo pkg-config: expat libxml-2.0
// #include "peers.h"
import "C"

import (
	"errors"
	"os"
)

func countWithExpat(f *os.File, c *counts) error {
	var t C.tally
	return fromC(C.count_with_expat(C.int(f.Fd()), &t), &t, c)
}

func countWithLibxml2(f *os.File, c *counts) error {
	var t C.tally
	return fromC(C.count_with_libxml2(C.int(f.Fd()), &t), &t, c)
}

func fromC(good C.bool, t *C.tally, c *counts) error {
	*c = (counts{int(t.elements), int(t.attributes), int(t.value_bytes), int(t.text_bytes)})
	if !good {
		return errors.New("not well-formed")
	}
	return nil
}
