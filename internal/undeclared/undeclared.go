// Package undeclared names the namespace that lenient reading gives a prefix which
// a document uses and never declares.
package undeclared

import "strings"

// Namespace is followed by the prefix. Stores keep it.
const Namespace = "urn:xcask:undeclared:"

// Is reports whether uri is the namespace of an undeclared prefix.
func Is(uri, prefix string) bool {
	return len(uri) == len(Namespace)+len(prefix) && prefix != "" && strings.HasPrefix(uri, Namespace) && strings.HasSuffix(uri, prefix)
}
