package interrupt

import (
	"context"
	"errors"
	"testing"
)

func TestWorkThatNeverEndsIsLeftBehind(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if value, err := Unless(ctx, func() (*int, error) { return new(7), nil }); err != nil || *value != 7 {
		t.Errorf("got %v and %v, want 7", value, err)
	}
	_, err := Unless(ctx, func() (*int, error) {
		cancel()
		<-t.Context().Done()
		return nil, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
