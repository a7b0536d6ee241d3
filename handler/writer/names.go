package writer

import (
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// checkedNames holds names with no colon that have been found sound, each in one of two slots.
// A parser's names are interned, so finding one here compares no more than its address.
type checkedNames [128]string

func nameHash(name string) uint {
	if name == "" {
		return 0
	}
	return (uint(len(name)) + uint(name[0])<<8 + uint(name[len(name)/2])<<16 + uint(name[len(name)-1])<<24) * 0x9E3779B1 >> 25
}

func (c *checkedNames) has(name string) bool {
	slot := nameHash(name) % uint(len(c))
	return name != "" && (c[slot] == name || c[slot^1] == name)
}

// checkPlainName checks a name, or a part of one, that may have a colon only with namespaces off.
func (w *Writer) checkPlainName(name string) {
	if w.checked.has(name) {
		return
	}
	w.written = append(w.written[:0], name...)
	switch hasColon := chars.HasColon(w.written); {
	case !chars.Fifth.IsName(w.written):
		w.refuse("%s is not a name, or has a colon where none may stand", quote.Text(name))
	case hasColon && !w.head.NoNamespaces:
		w.refuse("%s is not a name, or has a colon where none may stand; is its prefix declared?", quote.Text(name))
	case !hasColon:
		slot := nameHash(name) % uint(len(w.checked))
		w.checked[slot^1], w.checked[slot] = w.checked[slot], name
	}
}
