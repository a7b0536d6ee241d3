// Command customtree builds a tree of its own type from standard input, and prints it as JSON.
package main

import (
	"bytes"
	"encoding/json"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type node struct {
	Name     string `json:"name,omitempty"`
	Text     string `json:"text,omitempty"`
	Children []node `json:"children,omitempty"`
}

func main() {
	builder := tree.NewBuilder(tree.Shape[node]{
		Element: func(e *handler.Element) (node, error) { return node{Name: e.Name.Local}, nil },
		Text:    func(text []byte) (node, error) { return node{Text: string(bytes.TrimSpace(text))}, nil },
		Join: func(parent, child node) node {
			if child.Name != "" || child.Text != "" {
				parent.Children = append(parent.Children, child)
			}
			return parent
		},
	})
	if err := sax.Parse(os.Stdin, builder); err != nil {
		log.Fatal(err)
	}
	if err := json.NewEncoder(os.Stdout).Encode(builder.Root()); err != nil {
		log.Fatal(err)
	}
}
