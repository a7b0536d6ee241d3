package config

import "reflect"

// ElementOptions are the options that apply where an element is read whole. They travel in a
// handler.Document, so that they pass through any filter or source of the program's own.
type ElementOptions struct {
	Types         *[]reflect.Type // those of sax.Types, or nil; the pointer lets documents be compared
	MaxRecordSize int64           // 0 if there is no limit
}

// A Carrier is embedded in handler.Document. It adds no exported name there, so only this module can
// reach the options in it.
type Carrier struct{ options ElementOptions }

func (c *Carrier) elementOptions() *ElementOptions { return &c.options }

// ElementOptionsOf returns the options in a *handler.Document. That type cannot be named here, since its
// package imports this one.
func ElementOptionsOf(document interface{ elementOptions() *ElementOptions }) *ElementOptions {
	return document.elementOptions()
}
