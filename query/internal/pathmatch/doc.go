// Package pathmatch matches the steps of a plan against the path summary.
package pathmatch
