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
// A [Source] is anything that gives events in that way.
//
// The sub-packages take events, as handlers or from a Source:
//
//   - records picks the elements of a large document by path, and gives each in turn;
//   - flat builds a small read-only tree;
//   - tree builds a tree that can be changed, or a tree of the caller's own type;
//   - filter changes, copies or routes events on their way to other handlers;
//   - writer writes events as XML;
//   - stdxml gives them to an encoding/xml Decoder.
package handler
