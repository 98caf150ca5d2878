// Package interrupt stops waiting for work that takes no context.
package interrupt

import "context"

// Unless returns what work does, unless ctx ends first. The work then goes on
// unheeded, so it must change nothing.
func Unless[T any](ctx context.Context, work func() (*T, error)) (*T, error) {
	var (
		value *T
		err   error
	)
	done := make(chan struct{})
	go func() {
		defer close(done)
		value, err = work()
	}()
	select {
	case <-done:
		return value, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
