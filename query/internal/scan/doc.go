// Package scan tests the string values of sets of nodes on their columns.
package scan
