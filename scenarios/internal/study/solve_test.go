package study

import (
	"context"
	"errors"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/result"
)

func TestADeafSolverOfAHugeNetworkIsLeftBehind(t *testing.T) {
	y := &toy{answer: Exact("toy", 1), read: func(p *Point) { p.Network.Nodes = make([]network.Node, 100_000) }}
	if row := y.row(t, "run.method = 'analytic'", Options{}); row.Analytic == nil {
		t.Fatal("the answer was lost")
	}
	p, err := y.point("run.method = 'analytic'")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	p.Measures[0].Solve = func(context.Context, *Point, []*Row) error {
		cancel()
		<-t.Context().Done()
		return nil
	}
	if out, err := Evaluate(ctx, p, Options{}); !errors.Is(err, context.Canceled) || out.Rows[0].Status != result.Interrupted {
		t.Errorf("got %+v and %v", out.Rows, err)
	}
}
