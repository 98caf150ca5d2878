package progress

import (
	"context"
	"sync/atomic"
)

type workKey struct{}

// Metered returns a context whose work is added up, and the sum. Unlike a share
// that is reported, it is the same on every machine, so a budget may rest on it.
func Metered(ctx context.Context) (context.Context, *atomic.Int64) {
	sum := new(atomic.Int64)
	return context.WithValue(ctx, workKey{}, sum), sum
}

// Spend tells the context's meter, if it has one, of work that takes about as
// long as simulating so many events.
func Spend(ctx context.Context, events int64) {
	if sum, ok := ctx.Value(workKey{}).(*atomic.Int64); ok {
		sum.Add(events)
	}
}
