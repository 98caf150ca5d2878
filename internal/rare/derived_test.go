package rare_test

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

// derived holds networks that the exact engine does not solve, with their values.
var derived = map[string]struct {
	source string
	values func() []float64
}{
	"a breach by any outage": {breach + pair + `failure.links = { mttf = 1e5, mttr = 4 }
		sla = { window = 1000, max_downtime = 1e-6 }`,
		func() []float64 { return chain{parts: []means{{1e5, 4}, {1e5, 4}}}.breaches(1000, 1e-6) }},
	"a breach by a long outage": {breach + pair + `failure.links = { mttf = 1e5, mttr = 4 }
		sla = { window = 1000, max_downtime = 30 }`,
		func() []float64 { return chain{parts: []means{{1e5, 4}, {1e5, 4}}}.breaches(1000, 30) }},
	"a breach by relapses": {breach + `network.links = [{ from = "s", to = "t", mttf = 1e6, mttr = 200 }, { from = "s", to = "t", mttf = 2000, mttr = 1 }]
		sla = { window = 500, max_downtime = 4 }`,
		func() []float64 { return chain{parts: []means{{1e6, 200}, {2000, 1}}}.breaches(500, 4) }},
	"a breach behind a busy crew": {`measures = ["downtime_cdf"]
		network.links = [["s", "t"], ["s", "t"], { from = "t", to = "spur", mttf = 1e6, mttr = 20 }]
		network.terminals = ["s", "t"]
		failure = { crews = 1, links = { mttf = 1e4, mttr = 2 } }
		sla.window = 500
		run.times = [0, 5, 25]`,
		func() []float64 {
			return complements(chain{parts: []means{{1e4, 2}, {1e4, 2}, {1e6, 20}}, crews: 1}.breaches(500, 0, 5, 25)...)
		}},
	// The third failure must come within 1000 − 10 h of working time.
	"a breach by three fixed repairs": {breach + single + `failure.links = { mttf = 1e6, repair_time = { dist = "fixed", value = 4 } }
		sla = { window = 1000, max_downtime = 10 }`,
		func() []float64 { return []float64{distuv.Gamma{Alpha: 3, Beta: 1e-6}.CDF(990)} }},
	// Both fail at random instants of each other's lives, and the crew then ends
	// the outage with the repair that it is on. So U is 2λ² E[R²]/2, to about λ E[R].
	"a node's service with a crew and uniform lives": {`measures = ["served_share"]
		network = { links = [["s", "t"], ["s", "t"]], gateways = ["s"] }
		failure = { crews = 1, links = { lifetime = { dist = "uniform", min = 0, max = 2e5 }, mttr = 1 } }`,
		func() []float64 { return complements(2e-10 / 2) }}, // t is one of two nodes
	"heavy-tailed repairs": {curves + pair + `failure.links = { mttf = 5e6, repair_time = { dist = "lognormal", sigma = 2, mean = 7.38905609893065 } }
		run.times = [500]`,
		func() []float64 {
			return seldomPair(distuv.Exponential{Rate: 2e-7}.Prob, distuv.LogNormal{Sigma: 2}.Survival, 500)
		}},
	"infant deaths with repair": {curves + pair + `failure.links = { lifetime = { dist = "weibull", shape = 0.5, scale = 1e10 }, mttr = 5 }
		run.times = [100]`,
		func() []float64 {
			return seldomPair(distuv.Weibull{K: 0.5, Lambda: 1e10}.Prob, distuv.Exponential{Rate: 0.2}.Survival, 100)
		}},
	// By then the parts are in their long run.
	"bursts of failures": {`measures = ["point_availability"]` + "\n" + pair + `failure.links = { lifetime = { dist = "gamma", shape = 0.4, mean = 1e4 }, mttr = 1 }
		run.times = [2e5]`,
		func() []float64 { return complements(1 / (10001.0 * 10001)) }},
	"wear-out with repair": {curves + pair + `failure.links = { lifetime = { dist = "weibull", shape = 3, scale = 2e4 }, mttr = 50 }
		run.times = [1000]`,
		func() []float64 {
			return seldomPair(distuv.Weibull{K: 3, Lambda: 2e4}.Prob, distuv.Exponential{Rate: 0.02}.Survival, 1000)
		}},
}

func complements(chances ...float64) []float64 {
	for i, p := range chances {
		chances[i] = 1 - p
	}
	return chances
}

// seldomPair returns the curves at t of two parallel links, from the density of a
// life and the survival of a repair. It counts only each link's first failure, so
// it is off by about the chance of one, which is 10⁻⁴ here.
func seldomPair(life, repair func(float64) float64, t float64) []float64 {
	integral := func(f func(float64) float64, to float64) float64 {
		// The fourth power resolves what is brief at either end.
		half := func(u float64) float64 {
			x := to / 2 * u * u * u * u
			return 2 * to * u * u * u * (f(x) + f(to*(1-1e-15)-x))
		}
		return quad.Fixed(half, 0, 1, 60, nil, 0)
	}
	down := func(t float64) float64 {
		return integral(func(ago float64) float64 { return life(t-ago) * repair(ago) }, t)
	}
	return complements(
		integral(func(s float64) float64 { return 2 * life(s) * down(s) }, t),
		down(t)*down(t),
		integral(func(s float64) float64 { return down(s) * down(s) }, t)/t)
}

type means struct{ life, repair float64 }

// A chain has exponential parts, and is down while its first two are. Its state
// lists the failed parts in the order of their failures.
type chain struct {
	parts []means
	crews int
}

// breaches returns the chances that the downtime in a window exceeds each limit.
// By uniformisation, n steps cut the window into n + 1 uniform spacings, and k of
// those exceed a share x of it if fewer than k of n uniform numbers are below x.
func (c chain) breaches(window float64, limits ...float64) []float64 {
	type move struct {
		to   int
		rate float64
	}
	states, numbers, fastest := [][]int{nil}, map[string]int{"[]": 0}, 0.0
	var moves [][]move
	for s := 0; s < len(states); s++ {
		moves = append(moves, nil)
		total := 0.0
		for i, part := range c.parts {
			next, rate := append(slices.Clone(states[s]), i), 1/part.life
			if place := slices.Index(states[s], i); c.crews > 0 && place >= c.crews {
				continue
			} else if place >= 0 {
				next, rate = slices.Delete(slices.Clone(states[s]), place, place+1), 1/part.repair
			}
			if _, known := numbers[fmt.Sprint(next)]; !known {
				numbers[fmt.Sprint(next)], states = len(states), append(states, next)
			}
			moves[s], total = append(moves[s], move{numbers[fmt.Sprint(next)], rate}), total+rate
		}
		fastest = max(fastest, total)
	}
	const most = 100 // steps spent down, beyond which every limit here is broken
	chances, now := make([]float64, len(limits)), make([][most + 1]float64, len(states))
	now[0][0] = 1
	steps := distuv.Poisson{Lambda: fastest * window}
	for n := 0.0; n < steps.Lambda+10*steps.StdDev(); n++ {
		next := make([][most + 1]float64, len(states))
		for k := range most + 1 {
			whole := 0.0
			for s := range states {
				left := now[s][k]
				step := func(to int, chance float64) {
					more := 0
					if slices.Contains(states[to], 0) && slices.Contains(states[to], 1) {
						more = 1
					}
					next[to][min(k+more, most)] += chance
				}
				for _, m := range moves[s] {
					step(m.to, now[s][k]*m.rate/fastest)
					left -= now[s][k] * m.rate / fastest
				}
				step(s, left)
				whole += now[s][k]
			}
			for i := 0; i < len(limits) && k > 0 && whole > 0 && steps.Prob(n) > 1e-20; i++ {
				chances[i] += steps.Prob(n) * whole * distuv.Binomial{N: n, P: max(limits[i]/window, 1e-300)}.CDF(float64(k-1))
			}
		}
		now = next
	}
	return chances
}
