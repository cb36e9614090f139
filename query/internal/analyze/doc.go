// Package analyze says, from the summary alone, what a query reads, where its steps
// lead, and why it finds nothing.
package analyze
