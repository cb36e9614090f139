// Package footprint works out which containers are read by the kinds of work that
// operators declare.
package footprint
