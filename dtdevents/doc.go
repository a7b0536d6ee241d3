// Package dtdevents holds the declarations of a DTD, the interfaces through which a handler gets
// them, and their parser.
//
// A handler implements any of the small interfaces that make up [Handler], beside handler.Content.
// It gets the declarations that bind: a second definition of an entity or attribute, and one that
// follows an unread parameter entity, is checked but not sent. Declarations are the handler's to
// keep, and must not be changed.
//
// [Parser] works for package sax; it is built from types internal to the module.
package dtdevents
