// Package xmltext turns XML documents into events, and events back into the
// very same bytes.
//
// A [Scanner] checks XML 1.0 with namespaces as it streams. Each [Event] has a
// value as XPath sees it and a [Spelling], from which [AppendSpelled] restores
// the source text. That text is UTF-8; [NewEncoder] restores the document's own
// encoding. With [Options.Lenient], the scanner also takes the common faults of
// real files whose meaning is plain, and lists them as [Flaw]s.
//
// Stores keep its styles, patches and encoding records, so their formats may only grow.
package xmltext
