// Package block cuts the containers of a subset into blocks, and reads them back.
//
// A block is a head and then the four streams of package column:
//
//	groups   uvarint
//	         for each group of chunks, five uvarints: how many chunks it has,
//	         and its bytes in the meta, text, ints and noise streams
//	streams  meta, text, ints, noise
//
// A chunk is read by reading its group up to it. A large chunk is a group of
// its own, and small ones share one, so they need no lengths.
//
// Under any codec but raw, what is stored is the length of the noise stream as
// a uvarint, all before that stream compressed, and then the stream as it is.
package block
