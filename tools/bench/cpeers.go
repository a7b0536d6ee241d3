package main

// #cgo pkg-config: expat libxml-2.0 pugixml
// #include <stdlib.h>
// #include "peers.h"
import "C"

import (
	"errors"
	"os"
	"unsafe"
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
	return verdict(good)
}

func treeWithLibxml2(f *os.File) error { return verdict(C.tree_with_libxml2(C.int(f.Fd()))) }

func treeWithPugixml(f *os.File) error {
	name := C.CString(f.Name())
	defer C.free(unsafe.Pointer(name))
	return verdict(C.tree_with_pugixml(name))
}

func verdict(good C.bool) error {
	if !good {
		return errors.New("not well-formed")
	}
	return nil
}
