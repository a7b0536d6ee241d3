// Package events holds what the consumers of events share: the ready-made handlers, the decoder of
// values and the engine's shells. It stands on package handler, and knows nothing of the parser.
package events
