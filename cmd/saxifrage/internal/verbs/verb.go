// Package verbs has one file for each verb: its flags, its help and what it does. Package cli lists them.
package verbs

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
)

// A Verb is good for one run, since its flags keep their values.
type Verb struct {
	Name      string
	Arguments string // that come before the files
	Summary   string
	Help      string
	Flags     []cli.Flag

	// Ignores names the shared flags that have no effect on the verb. The verb accepts those flags,
	// but its help and its completion leave them out.
	Ignores []string

	// Plan checks the flags and arguments, and returns what is to be done.
	Plan func(args *Args) (*batch.Task, error)
}

// These shared flags have an effect on only some of the verbs.
const (
	maxRecordSizeFlag = "max-record-size" // for verbs that read records
	maxOutputFlag     = "max-output"      // for verbs that print
)

// Args are the words after the verb that are no flags.
type Args struct {
	Words   []string
	Literal []string // those after "--"
}

// TakePath removes and returns the first.
func (a *Args) TakePath(verb string) (path string, err error) {
	switch {
	case len(a.Words) > 0:
		path, a.Words = a.Words[0], a.Words[1:]
	case len(a.Literal) > 0:
		path, a.Literal = a.Literal[0], a.Literal[1:]
	default:
		err = fmt.Errorf("%s needs a PATH, such as /osm/node", verb)
	}
	return path, err
}

// Files returns those that are left, or else the name of standard input.
func (a *Args) Files() []string {
	if files := append(a.Words, a.Literal...); len(files) > 0 {
		return files
	}
	return []string{"-"}
}

const pathHelp = `PATH is like /a/b, //b, /a/*, //{uri}b or //p:b, and a|b matches what either path
does. Any step may test attributes or a position, as in //b[@k], //b[@k!='v'] and
/a/b[2]/c. The last step may test content too, as in //b[c='v'], //b[p>10] and
//b[contains(t,'Go') and not(@lang)].`

// A jobCount is the value of --jobs.
type jobCount int

func (j *jobCount) flag() cli.Flag {
	return &cli.IntFlag{
		Name: "jobs", Usage: "work on `N` cores, or with 0 on all; the output is the same", Value: 1, Destination: (*int)(j),
		Validator: func(n int) error {
			if n < 0 {
				return errors.New("it must be at least 1, or 0 for every core")
			}
			return nil
		},
	}
}

func (j jobCount) cores() int {
	if j == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return int(j)
}
