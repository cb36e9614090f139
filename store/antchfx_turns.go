package store

import (
	"context"
	"strings"
	"sync"

	"github.com/antchfx/xpath"
)

// running has a channel for each expression that is being evaluated, which is
// closed when that ends. It is not a store's, since stores may share an expression.
var running sync.Map

// takeTurn waits until no other goroutine evaluates expr. The library keeps the
// arguments of functions in closures, which its Clone shares and string-join changes.
func takeTurn(ctx context.Context, expr *xpath.Expr) (end func(), err error) {
	if !strings.Contains(expr.String(), "(") {
		return func() {}, nil
	}
	own := make(chan struct{})
	for {
		other, taken := running.LoadOrStore(expr, own)
		if !taken {
			return func() { running.Delete(expr); close(own) }, nil
		}
		select {
		case <-other.(chan struct{}):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
