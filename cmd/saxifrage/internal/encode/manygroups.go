package encode

import (
	"bytes"
	"errors"
	"hash/maphash"
	"iter"
	"math"
)

// A manyGroups groups values by their keys, as a list of groups does, but in about 30 bytes for each key.
// Some documents use ids as names, so that one element has children of a million names.
// @CROWD@
type manyGroups struct {
	text    []byte // of all the entries
	entries []groupEntry
	keys    []entryIndex // in order of first appearance
	table   []entryIndex // the keys by their hashes; 0 is a free slot
	long    map[entryIndex]*chunkList
}

// A groupEntry is a key or a value. A key's first value is the entry after it. The text of a value
// in long is empty. Entry 0 is neither.
type groupEntry struct {
	end  uint32     // of its text, which starts at the end of the entry before
	link entryIndex // a key's last value; the value after a value, or 0
}

type entryIndex uint32

var (
	keySeed = maphash.MakeSeed()

	errTooManyGroups = errors.New("one element has more than 2 GiB of children with many different names, which --compact cannot group; use --json alone")
)

func (m *manyGroups) reset() {
	clear(m.table)
	*m = manyGroups{text: m.text[:0], entries: m.entries[:0], keys: m.keys[:0], table: m.table}
}

// held returns about how much memory m has.
func (m *manyGroups) held() int {
	return cap(m.text) + 8*cap(m.entries) + 4*cap(m.keys) + 4*cap(m.table)
}

// add moves value to the end of key's group.
func (m *manyGroups) add(key []byte, value *chunkList) error {
	if len(m.text) > math.MaxInt32-len(key) {
		return errTooManyGroups
	}
	if len(m.entries) == 0 {
		m.addEntry(nil)
	}
	if 2*len(m.keys) >= len(m.table) {
		m.growTable()
	}
	slot := m.slotOf(key)
	if *slot == 0 {
		*slot = m.addEntry(key)
		m.keys = append(m.keys, *slot)
	}
	added := m.addValue(value)
	if last := m.entries[*slot].link; last != 0 {
		m.entries[last].link = added
	}
	m.entries[*slot].link = added
	return nil
}

func (m *manyGroups) addValue(value *chunkList) entryIndex {
	defer value.reset()
	if value.size() <= maxCopied {
		return m.addEntry(value.tail)
	}
	added := m.addEntry(nil)
	if m.long == nil {
		m.long = map[entryIndex]*chunkList{}
	}
	m.long[added] = new(chunkList)
	m.long[added].take(value)
	return added
}

func (m *manyGroups) addEntry(text []byte) entryIndex {
	m.text = append(m.text, text...)
	m.entries = append(m.entries, groupEntry{end: uint32(len(m.text))})
	return entryIndex(len(m.entries) - 1)
}

func (m *manyGroups) textOf(i entryIndex) []byte { return m.text[m.entries[i-1].end:m.entries[i].end] }

// slotOf returns the slot that holds key, or the free one where it belongs.
func (m *manyGroups) slotOf(key []byte) *entryIndex {
	for i := maphash.Bytes(keySeed, key); ; i++ {
		slot := &m.table[i%uint64(len(m.table))]
		if *slot == 0 || bytes.Equal(m.textOf(*slot), key) {
			return slot
		}
	}
}

func (m *manyGroups) growTable() {
	m.table = make([]entryIndex, max(2*len(m.table), 64))
	for _, key := range m.keys {
		*m.slotOf(m.textOf(key)) = key
	}
}

// groups gives each key with its group, which lasts until the next.
func (m *manyGroups) groups() iter.Seq2[[]byte, *group] {
	return func(yield func([]byte, *group) bool) {
		var g group
		for _, key := range m.keys {
			g.reset()
			for i := key + 1; i != 0; i = m.entries[i].link {
				if text := m.textOf(i); len(text) > 0 {
					g.add(&chunkList{tail: text})
				} else {
					g.add(m.long[i])
				}
			}
			if !yield(m.textOf(key), &g) {
				return
			}
		}
	}
}
