package main

import (
	"bytes"
	"errors"
	"hash/maphash"
	"iter"
	"math"
)

// A crowd groups values by their keys, as a list of groups does, but in about 30 bytes for each key.
// Some documents use ids as names, so that one element has children of a million names.
type crowd struct {
	text    []byte // of all the entries
	entries []crowdEntry
	keys    []entryIndex // in order of first appearance
	table   []entryIndex // the keys by their hashes; 0 is a free slot
	long    map[entryIndex]*rope
}

// A crowdEntry is a key or a value. A key's first value is the entry after it. The text of a value
// in long is empty. Entry 0 is neither.
type crowdEntry struct {
	end  uint32     // of its text, which starts at the end of the entry before
	link entryIndex // a key's last value; the value after a value, or 0
}

type entryIndex uint32

var (
	crowdSeed = maphash.MakeSeed()

	errCrowded = errors.New("one element has more than 2 GiB of children with many different names, which --compact cannot group; use --json alone")
)

func (c *crowd) reset() {
	clear(c.table)
	*c = crowd{text: c.text[:0], entries: c.entries[:0], keys: c.keys[:0], table: c.table}
}

// held returns about how much memory c has.
func (c *crowd) held() int { return cap(c.text) + 8*cap(c.entries) + 4*cap(c.keys) + 4*cap(c.table) }

// add moves value to the end of key's group.
func (c *crowd) add(key []byte, value *rope) error {
	if len(c.text) > math.MaxInt32-len(key) {
		return errCrowded
	}
	if len(c.entries) == 0 {
		c.addEntry(nil)
	}
	if 2*len(c.keys) >= len(c.table) {
		c.growTable()
	}
	slot := c.slotOf(key)
	if *slot == 0 {
		*slot = c.addEntry(key)
		c.keys = append(c.keys, *slot)
	}
	added := c.addValue(value)
	if last := c.entries[*slot].link; last != 0 {
		c.entries[last].link = added
	}
	c.entries[*slot].link = added
	return nil
}

func (c *crowd) addValue(value *rope) entryIndex {
	defer value.reset()
	if value.size() <= mostCopied {
		return c.addEntry(value.tail)
	}
	added := c.addEntry(nil)
	if c.long == nil {
		c.long = map[entryIndex]*rope{}
	}
	c.long[added] = new(rope)
	c.long[added].take(value)
	return added
}

func (c *crowd) addEntry(text []byte) entryIndex {
	c.text = append(c.text, text...)
	c.entries = append(c.entries, crowdEntry{end: uint32(len(c.text))})
	return entryIndex(len(c.entries) - 1)
}

func (c *crowd) textOf(i entryIndex) []byte { return c.text[c.entries[i-1].end:c.entries[i].end] }

// slotOf returns the slot that holds key, or the free one where it belongs.
func (c *crowd) slotOf(key []byte) *entryIndex {
	for i := maphash.Bytes(crowdSeed, key); ; i++ {
		slot := &c.table[i%uint64(len(c.table))]
		if *slot == 0 || bytes.Equal(c.textOf(*slot), key) {
			return slot
		}
	}
}

func (c *crowd) growTable() {
	c.table = make([]entryIndex, max(2*len(c.table), 64))
	for _, key := range c.keys {
		*c.slotOf(c.textOf(key)) = key
	}
}

// groups gives each key with its group, which lasts until the next.
func (c *crowd) groups() iter.Seq2[[]byte, *group] {
	return func(yield func([]byte, *group) bool) {
		var g group
		for _, key := range c.keys {
			g.reset()
			for i := key + 1; i != 0; i = c.entries[i].link {
				if text := c.textOf(i); len(text) > 0 {
					g.add(&rope{tail: text})
				} else {
					g.add(c.long[i])
				}
			}
			if !yield(c.textOf(key), &g) {
				return
			}
		}
	}
}
