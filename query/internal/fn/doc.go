// Package fn has the table of functions, and their code.
package fn
