// Package optimize rewrites a plan by a list of passes, a file each.
package optimize
