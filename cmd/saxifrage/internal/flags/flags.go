// Package flags adds two kinds of flag to those of urfave/cli.
package flags

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/urfave/cli/v3"
)

// Func returns a flag that passes each of its values to set.
func Func(name, usage string, set func(text string) error) *cli.GenericFlag {
	return &cli.GenericFlag{Name: name, Usage: usage, Value: funcValue(set)}
}

type funcValue func(text string) error

func (f funcValue) Set(text string) error { return f(text) }
func (funcValue) String() string          { return "" }
func (funcValue) Get() any                { return nil }

// Size returns a flag that takes what ParseSize does. The default is only for the help to show.
func Size(name, usage, byDefault string, set func(n int64)) *cli.GenericFlag {
	flag := Func(name, usage, func(text string) error {
		n, err := ParseSize(text)
		set(n)
		return err
	})
	flag.DefaultText = byDefault
	return flag
}

// ParseSize reads a number from 1, which may end in K, M or G.
func ParseSize(text string) (int64, error) {
	shift := 0
	for i, unit := range []string{"K", "M", "G"} {
		if digits, ok := strings.CutSuffix(strings.ToUpper(text), unit); ok {
			text, shift = digits, 10*(i+1)
			break
		}
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 || n > math.MaxInt64>>shift {
		return 0, errors.New("expected a whole number from 1, perhaps with K, M or G")
	}
	return n << shift, nil
}
