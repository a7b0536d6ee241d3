package flat

import (
	"unsafe"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
)

// A nameTable numbers the names of a tree while it is built.
//
// A namespace may be long, and costs the elements that use it no bytes. So a long one is never
// compared or hashed for each use: it gets a number, which is found by the string's address.
type nameTable struct {
	names   []name
	recent  [256]uint32 // numbers, by a cheap hash
	numbers map[nameKey]uint32

	spaceAt map[stringAddress]int
	spaces  map[string]int
}

// A nameKey has either a short namespace or the number of a long one.
type nameKey struct {
	name
	longSpace int
}

type stringAddress struct {
	data *byte
	size int
}

const (
	// fewNames is how many names are searched one by one, which spares a small document the map.
	fewNames = 16
	// maxShortSpace is the length of the longest namespace that is compared for each use.
	maxShortSpace = 256
)

func (t *nameTable) numberOf(n *handler.Name, attrType dtdevents.AttrType, defaulted bool) uint32 {
	if len(n.Space) > maxShortSpace {
		key := nameKey{name{*n, attrType, defaulted}, t.numberOfSpace(n.Space)}
		key.Space = ""
		return t.numberByKey(key, n.Space)
	}
	var hash byte
	if local := n.Local; local != "" {
		hash = byte(len(local))*29 + local[0]*7 + local[len(local)/2]*3 + local[len(local)-1] + byte(len(n.Space))
	}
	number := t.recent[hash]
	if known := &t.names[number]; known.Name != *n || known.attrType != attrType || known.defaulted != defaulted {
		number = t.lookUp(name{*n, attrType, defaulted})
		t.recent[hash] = number
	}
	return number
}

func (t *nameTable) lookUp(n name) uint32 {
	for number := range min(len(t.names), fewNames) {
		if t.names[number] == n {
			return uint32(number)
		}
	}
	if len(t.names) >= fewNames {
		return t.numberByKey(nameKey{name: n}, n.Space)
	}
	t.names = append(t.names, n)
	return uint32(len(t.names) - 1)
}

func (t *nameTable) numberByKey(key nameKey, space string) uint32 {
	if number, ok := t.numbers[key]; ok {
		return number
	}
	if t.numbers == nil {
		t.numbers = map[nameKey]uint32{}
	}
	number := uint32(len(t.names))
	t.numbers[key] = number
	key.Space = space
	t.names = append(t.names, key.name)
	return number
}

// numberOfSpace returns the number of a long namespace, from 1.
func (t *nameTable) numberOfSpace(space string) int {
	address := stringAddress{unsafe.StringData(space), len(space)}
	if number, ok := t.spaceAt[address]; ok {
		return number
	}
	if t.spaces == nil {
		t.spaceAt = map[stringAddress]int{}
		t.spaces = map[string]int{}
	}
	if t.spaces[space] == 0 {
		t.spaces[space] = len(t.spaces) + 1
	}
	t.spaceAt[address] = t.spaces[space]
	return t.spaceAt[address]
}
