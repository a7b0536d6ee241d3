package main

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// A formatter is an indenting writer that reports problems.
type formatter struct {
	*writer.Writer
	*reporter
}

func (c *command) newFormatter() formatter {
	return formatter{writer.New(c.out, writer.Indent("  ")), c.report}
}

// SkippedEntity keeps the reference. Where that cannot be done it fails, since text would be lost.
func (f formatter) SkippedEntity(e handler.Entity, why *sax.Error) error {
	if err := f.Writer.SkippedEntity(e, why); err != nil {
		return err
	}
	return f.Warning(why)
}
