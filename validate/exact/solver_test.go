package exact

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/network"
)

func repaired(mttf, mttr float64) *network.Law {
	return &network.Law{
		Life:   &network.Dist{Family: network.Exponential, Mean: mttf},
		Repair: &network.Dist{Family: network.Exponential, Mean: mttr},
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

// Each of two parallel links has λ = 1/4 and μ = 1, and so is down for q = 1/5.
func TestParallelLinksMatchTheTextbook(t *testing.T) {
	const lambda, mu, q = 0.25, 1.0, 0.2
	net := pair(repaired(1/lambda, 1/mu))
	net.Gateways = []int{0}
	ctx, s := t.Context(), must(New(net, Options{}))
	downAt1 := q * (1 - math.Exp(-(lambda + mu)))
	weights := []float64{1, 3}
	for name, c := range map[string][2]float64{
		"availability":   {must(s.Availability(ctx)).Value, 1 - q*q},
		"unavailability": {must(s.Unavailability(ctx)).Value, q * q},
		"frequency":      {must(s.Frequency(ctx)).Value, 2 * mu * q * q},
		"mean down time": {must(s.MeanDownTime(ctx)).Value, 1 / (2 * mu)},
		"MTFF":           {must(s.MTFF(ctx)).Value, (3*lambda + mu) / (2 * lambda * lambda)},
		"A(1)":           {must(s.PointAvailability(ctx, []float64{1}))[0].Complement, downAt1 * downAt1},
		"served share":   {must(s.ServedShare(ctx, weights)).Complement, 0.75 * q * q},
		"share loss":     {must(s.ServedShareLoss(ctx, weights, []Part{{Link, 0}}))[0].Value, 0.75 * (q - q*q)},
		"Birnbaum":       {must(s.Importance(ctx)).Links[0], q},
		"tie sets":       {float64(must(s.TieSets(ctx)).Int64()), 3},
		"products":       {must(s.DisjointProducts(ctx, Search{2, must(PartsLongRun(net))})).Probability, 1 - q*q},
	} {
		if !(math.Abs(c[0]/c[1]-1) < 1e-9) {
			t.Errorf("%s = %.12g, want %.12g", name, c[0], c[1])
		}
	}
}

func TestMethodsDeclineWhatTheyDoNotList(t *testing.T) {
	net := pair(nil)
	net.Groups = []network.Group{{Law: repaired(4, 1), Links: []int{0, 1}, Holdup: 0.5}}
	ctx, s := t.Context(), must(New(net, Options{}))
	search := Search{10, must(PartsLongRun(net))}
	for reason, err := range map[string]error{
		"the Markov chain does not cover batteries":                errorOf(s.MTFF(ctx)),
		"the lumped chain does not cover batteries":                errorOf(s.LumpedMTBF(ctx)),
		"the law of downtime does not cover batteries":             errorOf(s.DowntimeWithin(ctx, []Allowance{{0, 10, 1}})),
		"the sum of disjoint products does not cover shared risks": errorOf(s.DisjointProducts(ctx, search)),
		"the event tree does not cover shared risks":               errorOf(s.EventTree(ctx, search)),
	} {
		if !errors.Is(err, errors.ErrUnsupported) || err.Error() != reason {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}

func TestBadQuestionsAreErrors(t *testing.T) {
	net, dangling := pair(&network.Law{Availability: 0.9, Unavailability: 0.1}), pair(nil)
	dangling.Terminals[1] = 2
	ctx, s := t.Context(), must(New(net, Options{}))
	for reason, err := range map[string]error{
		"a terminal has index 2": errorOf(New(dangling, Options{})),
		"the time -1":            errorOf(s.PointAvailability(ctx, []float64{-1})),
		"no clock":               errorOf(s.Reliability(ctx, []float64{1})),
		"has none":               errorOf(s.Served(ctx)),
		"weight":                 errorOf(s.ServedShare(ctx, []float64{0, 0})),
		"no group 0":             errorOf(s.Importance(ctx, 0)),
		"negative":               errorOf(s.SmallestCuts(ctx, Search{Limit: -1})),
		"no part":                errorOf(s.SmallestCuts(ctx, Search{1, []Chance{{Part{Link, 2}, 1, 0}}})),
	} {
		if err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want an error with %q", err, reason)
		}
	}
}

func TestCancelledQuestionsCanBeAskedAgain(t *testing.T) {
	s := must(New(pair(repaired(4, 1)), Options{}))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, ask := range map[string]func(context.Context) error{
		"availability": func(ctx context.Context) error { return errorOf(s.Availability(ctx)) },
		"MTFF":         func(ctx context.Context) error { return errorOf(s.MTFF(ctx)) },
		"cuts":         func(ctx context.Context) error { return errorOf(s.SmallestCuts(ctx, Search{Limit: 1})) },
	} {
		if first, second := ask(ended), ask(t.Context()); !errors.Is(first, context.Canceled) || second != nil {
			t.Errorf("%s: %v when cancelled, and then %v", name, first, second)
		}
	}
}

// Two links in a row share a crew. As in the machine repair problem, none, one
// and both are down in the ratio 1 : 2ρ : 2ρ².
func TestServiceWithACrew(t *testing.T) {
	const rho = 0.25
	law := repaired(1/rho, 1)
	net := &network.Network{
		Nodes: make([]network.Node, 3), Links: []network.Link{{From: 0, To: 1, Law: law}, {From: 1, To: 2, Law: law}},
		Gateways: []int{0}, Terminals: []int{1, 2}, Crews: 1,
	}
	s, total := must(New(net, Options{})), 1+2*rho+2*rho*rho
	nodes := must(s.Served(t.Context()))
	for v, want := range []float64{1, (1 + rho) / total, 1 / total} {
		if nodes[v].Kind != Exact || !(math.Abs(nodes[v].Value-want) < 1e-10) {
			t.Errorf("node %d: %+v, want %g", v, nodes[v], want)
		}
	}
	if got := must(s.ServedShare(t.Context(), []float64{0, 1, 1})); !(math.Abs(got.Value-(2+rho)/total/2) < 1e-10) || got.Method != byChain {
		t.Errorf("served share: %+v", got)
	}
}
