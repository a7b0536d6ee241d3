// Command edit copies the Maven POM on standard input, and raises the version of its dependency on
// JUnit. Every other byte stays as it was.
package main

import (
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/sax/edit"
)

func raise(dependency *tree.Node) error {
	if version := dependency.Child("version"); version != nil && dependency.Child("artifactId").Text() == "junit" {
		version.SetText("4.13.2")
	}
	return nil
}

func main() {
	if err := edit.Copy(os.Stdout, os.Stdin, "/project/dependencies/dependency", raise); err != nil {
		log.Fatal(err)
	}
}
