package sim_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/sim"
)

func firstDraws() func(context.Context, sim.Block) (float64, error) {
	return func(_ context.Context, b sim.Block) (sum float64, _ error) {
		for i := range b.Count {
			s := sim.Seeds{Seed: 1, Replication: b.First + i}.Stream("test", 0)
			sum += s.Exp()
		}
		return sum, nil
	}
}

func TestReplicateStopsAtTheSamePlaceForAnyWorkers(t *testing.T) {
	run := func(workers int) (sum float64, blocks []sim.Block) {
		err := sim.Replicate(t.Context(), 0, math.MaxInt64/2, workers, firstDraws, func(b sim.Block, part float64) bool {
			sum, blocks = sum+part, append(blocks, b)
			return sum < 50_000
		})
		if err != nil {
			t.Fatal(err)
		}
		return sum, blocks
	}
	want, wantBlocks := run(1)
	if want < 50_000 || want > 51_500 {
		t.Errorf("stopped at %g, want within 3%% past 50,000", want)
	}
	for _, workers := range []int{2, 7, 64} {
		if got, blocks := run(workers); got != want || !slices.Equal(blocks, wantBlocks) {
			t.Errorf("%d workers: sum %v over %d blocks, want %v over %d", workers, got, len(blocks), want, len(wantBlocks))
		}
	}
}

func TestReplicateCoversItsRangeOnce(t *testing.T) {
	for _, r := range [][2]int64{{0, 0}, {0, 1}, {0, 1000}, {777, 1000}, {999, 1000}} {
		next := r[0]
		err := sim.Replicate(t.Context(), r[0], r[1], 3, firstDraws, func(b sim.Block, _ float64) bool {
			if b.First != next || b.Count < 1 {
				t.Errorf("%v: block %+v, want one from %d", r, b, next)
			}
			next += b.Count
			return true
		})
		if err != nil || next != r[1] {
			t.Errorf("%v: ended at %d with error %v", r, next, err)
		}
	}
}

func TestReplicateReturnsTheEarliestError(t *testing.T) {
	early, late := errors.New("early"), errors.New("late")
	worker := func() func(context.Context, sim.Block) (int, error) {
		return func(_ context.Context, b sim.Block) (int, error) {
			return 0, map[int]error{5: early, 6: late}[b.Index]
		}
	}
	merged := 0
	err := sim.Replicate(t.Context(), 0, 100, 4, worker, func(sim.Block, int) bool { merged++; return true })
	if !errors.Is(err, early) || merged != 5 {
		t.Errorf("got %v after %d blocks, want the early error after 5", err, merged)
	}
}

func TestReplicateEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := sim.Replicate(ctx, 0, math.MaxInt64/2, 3, firstDraws, func(b sim.Block, _ float64) bool {
		if b.Index == 10 {
			cancel()
		}
		return true
	})
	cancel()
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
