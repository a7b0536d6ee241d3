package xpath

import (
	"hash/maphash"
	"strings"
	"sync/atomic"
)

// A program most often gives Find the same few paths over and over. Parsed paths never change, so all
// goroutines share the latest ones. Each has one of two neighbouring slots.
var (
	treePaths [128]atomic.Pointer[[]Path]
	cacheSeed = maphash.MakeSeed()
)

const maxCachedPath = 512

// ParseForTree returns the alternatives of a path from a node. The caller must not change them.
func ParseForTree(text string) ([]Path, error) {
	slot := maphash.String(cacheSeed, text) % uint64(len(treePaths))
	for _, i := range [...]uint64{slot, slot ^ 1} {
		if cached := treePaths[i].Load(); cached != nil && (*cached)[0].text == text {
			return *cached, nil
		}
	}
	all, err := parseForTree(strings.Clone(text)) // the text may be a part of a large string
	if err == nil && len(text) <= maxCachedPath {
		treePaths[slot^1].Store(treePaths[slot].Swap(&all))
	}
	return all, err
}
