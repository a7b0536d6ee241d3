// Command saxifrage checks, lists and takes apart XML documents of any size.
// Run "saxifrage --help" for its verbs and flags.
package main

import (
	"os"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/cli"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/output"
)

func main() {
	output.SurviveClosedPipe()
	os.Exit(int(cli.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)))
}
