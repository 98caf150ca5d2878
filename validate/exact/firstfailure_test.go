package exact

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/markov"
	"dessim.example/dessim.git/validate/internal/passage"
)

var networks = flag.Int("networks", 48, "how many random networks to bound")

// randomRepairable has up to eleven failing parts of every kind. Their repair
// rates span so many decades, and their odds of being down three.
func randomRepairable(r *rand.Rand, decades float64) *network.Network {
	law := func() *network.Law {
		mttr := math.Pow(10, decades*r.Float64())
		return repaired(mttr*math.Pow(10, 0.5+3*r.Float64()), mttr)
	}
	n := 3 + r.IntN(4)
	net := &network.Network{Nodes: make([]network.Node, n), Terminals: r.Perm(n)[:2+r.IntN(n-1)]}
	for v := 1; v < n; v++ {
		net.Links = append(net.Links, network.Link{From: int32(r.IntN(v)), To: int32(v), Law: law()})
	}
	for len(net.Links) < 8 {
		ends := r.Perm(n)
		net.Links = append(net.Links, network.Link{From: int32(ends[0]), To: int32(ends[1]), Law: law()})
	}
	for range r.IntN(3) {
		net.Nodes[r.IntN(n)].Law = law()
	}
	if r.IntN(3) == 0 {
		net.Groups = []network.Group{{Law: law(), Links: r.Perm(8)[:2], Nodes: r.Perm(n)[:r.IntN(2)]}}
	}
	if r.IntN(3) == 0 {
		net.Gateways = r.Perm(n)[:1+r.IntN(2)]
	}
	return net
}

func holds(a Answer, truth float64) bool {
	if a.Kind == Exact {
		return math.Abs(a.Value-truth) <= 1e-8*truth
	}
	return a.Low <= truth*(1+1e-10) && truth*(1-1e-10) <= a.High && a.Low <= a.Value && a.Value <= a.High
}

// The memory decides which blocks get a chain: none, the smallest, or all.
// Chains take long where rates lie far apart, so there few do.
func TestBoundsHoldTheFullChain(t *testing.T) {
	ctx, r := t.Context(), rand.New(rand.NewPCG(1, 1))
	for i := range *networks {
		decades, memory := float64(i%4*2), []int64{1, 1, 2000}[i%3]
		if i%8 == 0 {
			memory = blockMemory
		}
		s := must(New(randomRepairable(r, decades), Options{}))
		if s.constant != nil {
			continue
		}
		chain := must(s.absorbingChain(ctx))
		mean := must(chain.Mean(ctx))
		times := []float64{0.01, mean / 100, mean, 3 * mean}
		curve, err := chain.Reliability(ctx, times)
		if errors.Is(err, markov.ErrTooLarge) { // too stiff for late times
			times = times[:1]
			curve = must(chain.Reliability(ctx, times))
		}
		f := must(s.factor(ctx, memory))
		if got := must(f.mean(ctx)); !holds(got, mean) || math.Abs(got.Value/mean-1) > 0.1 {
			t.Errorf("network %d: %+v, want %g", i, got, mean)
		}
		for k, got := range must(f.reliability(ctx, times)) {
			if !holds(got, curve[k].Up) {
				t.Errorf("network %d at %g: %+v, want %.12g", i, times[k], got, curve[k].Up)
			}
		}
	}
}

// withCriterion changes what up means, by the four lowest bits of keys.
func withCriterion(r *rand.Rand, net *network.Network, keys int) *network.Network {
	for i := range net.Links {
		net.Links[i].OneWay = keys&1 != 0 && r.IntN(3) == 0
	}
	for v := range net.Nodes {
		net.Nodes[v].Weight = float64(1 + r.IntN(4))
	}
	if keys&2 != 0 {
		net.Requirements.MaxHops = 2
	}
	if keys&4 != 0 {
		net.Requirements.MinFlow = 2
	}
	if keys&8 != 0 {
		net.Requirements.AtLeast, net.Requirements.AtLeastShare = r.IntN(3), 0.5
	}
	return net
}

func TestBoundsHoldTheFullChainUnderEveryCriterion(t *testing.T) {
	ctx, r := t.Context(), rand.New(rand.NewPCG(4, 4))
	bounded := 0
	for i := range 2 * *networks {
		s := must(New(withCriterion(r, randomRepairable(r, float64(i%2)), 1+i%15), Options{}))
		if s.constant != nil {
			continue
		}
		bounded++
		chain, f := must(s.absorbingChain(ctx)), must(s.factor(ctx, blockMemory))
		mean := must(chain.Mean(ctx))
		if got := must(f.mean(ctx)); !holds(got, mean) {
			t.Errorf("network %d: %+v, want %g", i, got, mean)
		}
		times := []float64{0.01, 10, mean}
		curve := must(chain.Reliability(ctx, times))
		for k, got := range must(f.reliability(ctx, times)) {
			if !holds(got, curve[k].Up) {
				t.Errorf("network %d at %g: %+v, want %.12g", i, times[k], got, curve[k].Up)
			}
		}
	}
	if bounded < *networks {
		t.Errorf("only %d networks are ever both up and down", bounded)
	}
}

// A small network lists all its cuts, so these bounds are seldom the ones chosen.
func TestBoundsWithoutEveryCutHoldTheFullChain(t *testing.T) {
	ctx, r := t.Context(), rand.New(rand.NewPCG(2, 2))
	for i := range 3 * *networks {
		s := must(New(randomRepairable(r, float64(i%4*2)), Options{}))
		if s.constant != nil {
			continue
		}
		mean, state, parts := must(must(s.absorbingChain(ctx)).Mean(ctx)), must(s.cycle(ctx)), passage.PartsOf(s.net)
		cuts, _, _ := passage.FrequentCuts(ctx, s.net, parts)
		for name, ordered := range map[string][2]float64{
			"mean up time": {state.up / state.frequency, mean},
			"frequency":    {state.frequency, passage.MostFrequency(parts, state.down)},
			"two cuts":     {mean, must(passage.CutCeiling(ctx, parts, cuts[:min(2, len(cuts))])).Mean()},
			"variance":     {mean, passage.SpectralCeiling(parts, state.down, nil).Mean()},
			"importance":   {mean, passage.SpectralCeiling(parts, state.down, must(s.partImportance(ctx, state))).Mean()},
		} {
			if !(ordered[0] <= ordered[1]*(1+1e-9)) {
				t.Errorf("network %d, %s: %g is above %g", i, name, ordered[0], ordered[1])
			}
		}
	}
}

func ring(n int, law *network.Law) *network.Network {
	net := &network.Network{Nodes: make([]network.Node, n)}
	for v := range n {
		net.Links = append(net.Links, network.Link{From: int32(v), To: int32((v + 1) % n), Law: law})
		net.Terminals = append(net.Terminals, v)
	}
	return net
}

// A ring fails when two links are down, and has too many such cuts to list.
func TestRingIsBoundedClosely(t *testing.T) {
	const n, lambda, mu = 60, 1e-4, 1
	want := (mu + (2*n-1)*lambda) / (n * (n - 1) * lambda * lambda)
	got := must(must(New(ring(n, repaired(1/lambda, 1/mu)), Options{})).MTFF(t.Context()))
	if !holds(got, want) || got.High > 1.03*got.Low {
		t.Errorf("got %+v, want %g", got, want)
	}
}

func TestUnrepairedPartsAreFollowedClosely(t *testing.T) {
	ctx, net := t.Context(), ring(8, repaired(100, 1))
	net.Terminals = []int{0, 4}
	net.Links = append(net.Links, network.Link{From: 2, To: 6, Law: repaired(100, 1)})
	for _, v := range []int{1, 2, 3, 5, 6, 7} {
		net.Nodes[v].Law = &network.Law{Life: &network.Dist{Family: network.Exponential, Mean: 1000}}
	}
	s := must(New(net, Options{}))
	mean, f := must(s.MTFF(ctx)).Value, must(s.factor(ctx, 1))
	if got := must(f.mean(ctx)); got.Kind != Approximation || got.High != 0 || math.Abs(got.Value/mean-1) > 0.05 {
		t.Errorf("got %+v, want %g", got, mean)
	}
	got, want := must(f.reliability(ctx, []float64{mean})), must(s.Reliability(ctx, []float64{mean}))
	if math.Abs(got[0].Value-want[0].Value) > 0.02 {
		t.Errorf("R(%g) = %g, want %g", mean, got[0].Value, want[0].Value)
	}
}

func TestBlocksHoldEveryMinimalCut(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for i := range 300 {
		net := randomRepairable(r, 0)
		single, blocks := laws.Blocks(net)
		home := map[Part]int{}
		for b, block := range append([][]laws.Part{single}, blocks...) {
			for _, p := range block {
				home[partOf(p)] = b + 1
			}
		}
		for _, cut := range must(must(New(net, Options{})).SmallestCuts(t.Context(), Search{Limit: 1000})).Cuts {
			for _, p := range cut.Parts {
				if home[p] == 0 || home[p] != home[cut.Parts[0]] || (home[p] == 1) != (len(cut.Parts) == 1) {
					t.Fatalf("network %d: the cut %v is not within one of %v", i, cut.Parts, home)
				}
			}
		}
	}
}
