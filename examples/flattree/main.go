// Command flattree builds a compact tree of standard input, and prints what the root holds.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/sax"
)

func main() {
	info, err := os.Stdin.Stat()
	if err != nil {
		log.Fatal(err)
	}
	t := newFlatTree(info.Size())
	if err := sax.Parse(os.Stdin, t); err != nil {
		log.Fatal(err)
	}
	root := t.nodes[0]
	for i := root.from; i < root.to; i++ {
		switch n := t.nodes[i]; n.kind {
		case attributeNode:
			fmt.Printf("@%s=%q\n", t.names[n.name].Local, t.text[n.from:n.to])
		case elementNode:
			fmt.Printf("%s, with %d nodes under it\n", t.names[n.name].Local, n.to-n.from)
			i = n.to - 1
		}
	}
}
