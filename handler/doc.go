// Package handler defines what a program implements to get a document's events.
//
// A handler needs the three methods of [Content]; embedding [Base] supplies those it does not
// care about. Every other event has a small interface of its own, such as [CommentHandler] or
// those of package dtdevents, which the parser looks for once. [Funcs] does the same with functions.
//
// Strings in events are the handler's to keep. Slices and pointers are read-only, and last until
// the method returns; Clone copies them.
//
// An [Event] is any of these calls as a value: it is what the pull reader returns.
// The sub-packages hold ready-made handlers: tree, records, writer, filter and stdxml.
package handler
