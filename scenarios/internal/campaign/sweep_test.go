package campaign

import (
	"context"
	"errors"
	"slices"
	"testing"

	"dessim.example/dessim.git/scenarios/internal/study"
)

func TestPointsAreCollectedInOrder(t *testing.T) {
	const points = 40
	var order []int64
	lastDone := make(chan bool)
	sweep := Sweep{
		Points: points, Workers: 4, Collect: func(p Point) { order = append(order, p.Events) },
		Evaluate: func(_ context.Context, i int, _ study.Options) (Point, error) {
			switch i {
			case 0:
				<-lastDone
			case points - 1:
				close(lastDone)
			}
			return Point{Events: int64(i)}, nil
		},
	}
	if finished := must(sweep.Run(t.Context())); finished != points || len(order) != points || !slices.IsSorted(order) {
		t.Errorf("%d points finished, and came as %v", finished, order)
	}
}

func TestTheFirstErrorStopsASweep(t *testing.T) {
	broken := errors.New("broken")
	sweep := Sweep{
		Points: 1000, Workers: 2, Collect: func(Point) {},
		Evaluate: func(ctx context.Context, i int, _ study.Options) (Point, error) {
			switch {
			case i == 5:
				return Point{}, broken
			case i > 5:
				<-ctx.Done()
				return Point{}, ctx.Err()
			}
			return Point{}, nil
		},
	}
	if finished, err := sweep.Run(t.Context()); finished != 5 || !errors.Is(err, broken) {
		t.Errorf("got %d points and %v, want 5 and the sixth's error", finished, err)
	}
}
