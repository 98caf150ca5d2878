package rare

import (
	"context"
	"errors"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

func parallelPair(law *network.Law) *network.Network {
	link := network.Link{To: 1, Law: law}
	return &network.Network{Nodes: make([]network.Node, 2), Links: []network.Link{link, link}, Terminals: []int{0, 1}}
}

// lateContext ends once it has been asked so many times.
type lateContext struct {
	context.Context
	asks int
}

func (c *lateContext) Err() error {
	c.asks--
	if c.asks < 0 {
		return context.Canceled
	}
	return nil
}

func TestSearchAndPilotObeyTheContext(t *testing.T) {
	const plenty = 1 << 30
	net := parallelPair(&network.Law{Availability: 0.999, Unavailability: 0.001})
	whole := &lateContext{t.Context(), plenty}
	if _, err := NewProposal(whole, net, LongRun, sim.Seeds{}, MaxEvents); err != nil {
		t.Fatal(err)
	}
	// The search comes first, and the pilot last.
	for _, asks := range []int{0, 100, plenty - whole.asks - 10} {
		ctx := &lateContext{t.Context(), asks}
		if _, err := NewProposal(ctx, net, LongRun, sim.Seeds{}, MaxEvents); !errors.Is(err, context.Canceled) || ctx.asks < -5 {
			t.Errorf("ended after %d looks: error %v, and %d more", asks, err, -ctx.asks)
		}
	}
}

func TestAnUnlistedFeatureIsDeclined(t *testing.T) {
	net := parallelPair(&network.Law{Life: &network.Dist{Family: network.Exponential, Mean: 1000}})
	if _, err := NewProposal(t.Context(), net, FirstFailure, sim.Seeds{}, MaxEvents); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("parts that are never repaired gave %v", err)
	}
}

func TestForcedHistoriesObeyTheContextAndTheBudget(t *testing.T) {
	const plenty = 1 << 30
	exponential := func(mean float64) *network.Dist { return &network.Dist{Family: network.Exponential, Mean: mean} }
	net := parallelPair(&network.Law{Life: exponential(1000), Repair: exponential(1)})
	q := Question{Asks: []Ask{{Kind: Failed, To: 100}}}
	whole := &lateContext{t.Context(), plenty}
	if _, err := NewTransient(whole, net, q, sim.Seeds{}, MaxEvents); err != nil {
		t.Fatal(err)
	}
	for _, asks := range []int{0, 100, plenty - whole.asks - 10} {
		ctx := &lateContext{t.Context(), asks}
		if _, err := NewTransient(ctx, net, q, sim.Seeds{}, MaxEvents); !errors.Is(err, context.Canceled) || ctx.asks < -5 {
			t.Errorf("ended after %d looks: error %v, and %d more", asks, err, -ctx.asks)
		}
	}
	q.Asks[0].To = 1e9
	if _, err := NewTransient(t.Context(), net, q, sim.Seeds{}, MaxEvents); err == nil {
		t.Error("histories of millions of events were tried")
	}
	net.Links[0].Law.Uncovered = 0.1
	if _, err := NewTransient(t.Context(), net, q, sim.Seeds{}, MaxEvents); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("imperfect coverage gave %v", err)
	}
}
