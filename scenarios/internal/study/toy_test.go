package study

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/result"
)

// A toy is a model with one measure: the mean of 1 + spread × (Exp − 1), which is 1.
type toy struct {
	spread float64
	// cost is the events in a replication.
	cost   int64
	answer *Answer
	setup  Setup
	// read and pilot, if set, are called as the point is read and designed.
	read  func(*Point)
	pilot func(context.Context, []*Row)

	replications atomic.Int64
}

func (y *toy) model() Model {
	draws := &Experiment[float64]{Name: "draws", Design: func(ctx context.Context, _ *Point, rows []*Row) Design[float64] {
		if y.pilot != nil {
			y.pilot(ctx, rows)
		}
		return Design[float64]{Setup: y.setup, Worker: func() func(*Trial, func(*float64)) { return y.replicate }}
	}}
	return Model{Read: y.read, Measures: []*Measure{{
		Name:    "mean",
		Observe: By(draws, func(x *float64, _ *Row) Sample { return Value(*x) }),
		Solve: func(_ context.Context, _ *Point, rows []*Row) error {
			rows[0].Answer = y.answer
			return nil
		},
	}}}
}

func (y *toy) replicate(t *Trial, emit func(*float64)) {
	y.replications.Add(1)
	if t.Spend(y.cost) {
		random := t.Seeds.Stream("toy", 0)
		emit(new(1 + y.spread*(random.Exp()-1)))
	}
}

func (y *toy) point(source string) (*Point, error) {
	doc, err := config.Parse("toy.toml", fmt.Appendf(nil, "measures = ['mean']\n%s", source), config.NewFiles(nil))
	if err != nil {
		return nil, err
	}
	return Read(doc, []Model{y.model()}, Custom{})
}

func (y *toy) try(ctx context.Context, t *testing.T, source string, o Options) (Outcome, error) {
	t.Helper()
	p, err := y.point(source)
	if err != nil {
		t.Fatal(err)
	}
	y.replications.Store(0)
	return Evaluate(ctx, p, o)
}

func (y *toy) evaluate(t *testing.T, source string, o Options) Outcome {
	t.Helper()
	out, err := y.try(t.Context(), t, source, o)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func (y *toy) row(t *testing.T, source string, o Options) result.Row {
	t.Helper()
	return y.evaluate(t, source, o).Rows[0]
}

type memoryStore struct {
	mu   sync.Mutex
	data map[string][]byte
}

func newMemoryStore() *memoryStore { return &memoryStore{data: map[string][]byte{}} }

func (s *memoryStore) Get(key string) ([]byte, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	data, ok := s.data[key]
	return data, ok
}

func (s *memoryStore) Put(key string, data []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.data[key] = data
	return nil
}
