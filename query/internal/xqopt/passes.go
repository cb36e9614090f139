// Package xqopt optimizes the plan of an XQuery.
package xqopt

import "github.com/xcask/xcask/query/internal/ir"

// Optimize rewrites a module in place.
func Optimize(*ir.Module) {}
