// Package entities expands entities under a budget, and finds the external ones.
//
// A parser reads nothing external unless sax.Resolver gives it a [Resolver]. This package has
// resolvers for a folder ([Dir]), a file system ([FS]) and OASIS catalogs ([Catalog]); [Chain]
// joins them and [ResolverFunc] adapts a function. None of them opens a network connection.
//
// [Stack] and [Table] work for package sax; they are built from types internal to the module.
package entities
