package flat

import (
	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
)

// A nameTable numbers the names of a tree while it is built.
type nameTable struct {
	names   []name
	recent  [256]uint32 // numbers, by a cheap hash
	numbers map[nameKey]uint32
}

// A nameKey has only the end of the namespace, which may be long, and costs its user no bytes. Two
// names with one key take turns in the map, and may then be numbered more than once.
type nameKey struct {
	name
	spaceSize int
}

// fewNames is how many are searched one by one, which spares a small document the map.
const fewNames = 16

func (t *nameTable) numberOf(n *handler.Name, attrType dtdevents.AttrType, defaulted bool) uint32 {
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
	number := uint32(len(t.names))
	if number >= fewNames {
		key := keyOf(n)
		if known, ok := t.numbers[key]; ok && t.names[known].Space == n.Space {
			return known
		}
		if t.numbers == nil {
			t.numbers = map[nameKey]uint32{}
		}
		t.numbers[key] = number
	}
	t.names = append(t.names, n)
	return number
}

func keyOf(n name) nameKey {
	const maxHashed = 64
	key := nameKey{n, len(n.Space)}
	key.Space = n.Space[max(len(n.Space)-maxHashed, 0):]
	return key
}
