package rare

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A catalogue lists the likely minimal cuts.
type catalogue struct {
	cuts   [][]int32
	listed map[string]bool
	// logs holds the logarithms of each cut's rough share in the downtime,
	// and in the number of outages. The best are the greatest of each.
	logs [2][]float64
	best [2]float64
}

func keyOf(buffer []byte, cut []int32) []byte {
	for _, i := range cut {
		buffer = binary.AppendUvarint(buffer, uint64(i))
	}
	return buffer
}

func (c *catalogue) has(cut []int32) bool { return c.listed[string(keyOf(make([]byte, 0, 128), cut))] }

// importance returns the logarithm of a cut's masses relative to the best.
func (c *catalogue) importance(masses [2]float64) float64 {
	return max(masses[0]-c.best[0], masses[1]-c.best[1])
}

// masses returns a cut's masses. They steer the sampling, and any error in
// them costs variance and no bias.
func (s *system) masses(cut []int32) [2]float64 {
	mass, rate := 0.0, 0.0
	for _, i := range cut {
		mass += s.parts[i].series.mass
		rate += s.parts[i].series.rate
	}
	if s.crews > 0 {
		mass += s.queueing(cut)
	}
	if rate == 0 {
		rate = 1
	}
	return [2]float64{mass, mass + math.Log(rate)}
}

// shares returns each cut's share of the masses, or of a power of them.
func (c *catalogue) shares(power float64) []float64 {
	shares := make([]float64, len(c.cuts))
	addShares(shares, 0.5, c.logs[0], power)
	addShares(shares, 0.5, c.logs[1], power)
	return shares
}

// picks draws cuts mostly by their mass, and partly more evenly in case a
// mass is too low.
func (c *catalogue) picks() discrete {
	return newDiscrete(floats.AddScaledTo(make([]float64, len(c.cuts)), c.shares(1), 0.15, c.shares(0.5)))
}

// A search fills a catalogue.
type search struct {
	*contraction
	*catalogue
	flow   *flow
	groups []int32
	random sim.Stream
}

const (
	// negligible is the importance below which a cut is not listed.
	negligible = -21
	// The search ends when doubling its effort adds less than this share.
	settledShare = 1e-4
	firstTrials  = 256
)

// LeastEvents returns about what the shortest search of a network takes: two
// rounds of trials, each of which visits every part a few times.
func LeastEvents(net *network.Network) int64 {
	const stepsPerPart = 4
	return 3 * firstTrials * stepsPerPart / stepsPerEvent * int64(len(net.Nodes)+len(net.Links))
}

// findCuts searches until it finds little more, has done so many steps or ctx
// ends. It returns the share of the mass that the last doubling of its effort added.
func findCuts(ctx context.Context, s *state, random sim.Stream, steps int64) (c *catalogue, added float64) {
	inf := math.Inf(-1)
	c = &catalogue{listed: map[string]bool{}, best: [2]float64{inf, inf}}
	q := &search{contraction: newContraction(s), catalogue: c, flow: newFlow(s), random: random}
	for i, p := range s.parts {
		if p.group {
			q.groups = append(q.groups, int32(i))
		}
	}
	spent := func() bool {
		progress.Report(ctx, float64(s.work)/float64(steps))
		return s.work >= steps || ctx.Err() != nil
	}
	if !q.seed(spent) {
		return c, 1
	}
	added = 1
	for round, trials := 0, firstTrials+len(s.firsts)/4; round < 2 || added > settledShare; round, trials = round+1, 2*trials {
		known, before, picks := len(c.cuts), s.work, c.picks()
		for trial := 0; trial < trials && !spent(); trial++ {
			q.try(trial, picks)
		}
		share := floats.Sum(c.shares(1)[known:])
		if spent() {
			return c, max(share, added)
		}
		added = share
		if round > 0 && s.work+2*(s.work-before) > steps {
			break
		}
	}
	return c, added
}

// seed lists the cuts that chance should not be trusted with: single parts,
// and the cheapest cut of each terminal, alone and after each group's failure.
func (q *search) seed(spent func() bool) (finished bool) {
	q.reset()
	for _, i := range q.firsts {
		q.set(i, true)
		if !q.w.Up() {
			q.list([]int32{i})
		}
		q.set(i, false)
	}
	q.around(nil)
	for _, terminal := range q.criterion.Terminals {
		if spent() {
			return false
		}
		q.byFlow(terminal, 0)
	}
	for _, g := range q.groups {
		if !spent() {
			q.byFlow(q.anyTerminal(), 0, g)
		}
	}
	return !spent()
}

func (q *search) anyTerminal() int {
	return q.criterion.Terminals[q.random.IntN(len(q.criterion.Terminals))]
}

// try looks for one cut: anywhere, by a flow with its costs shaken, or, most
// often, by replacing a member of a known cut.
func (q *search) try(trial int, picks discrete) {
	switch r := &q.random; {
	case trial%8 == 0:
		var failed []int32
		for len(q.groups) > 0 && r.IntN(2) == 0 {
			failed = append(failed, q.groups[r.IntN(len(q.groups))])
		}
		q.byFlow(q.anyTerminal(), r.Float64()*r.Float64(), failed...)
	case trial%8 < 3:
		q.around(nil)
	default:
		i, _ := picks.pick(r)
		cut := q.cuts[i]
		q.draw(r)
		q.delay(cut)
		for replaced := true; replaced; replaced = r.IntN(4) == 0 {
			q.times[cut[r.IntN(len(cut))]] = 0
		}
		q.list(q.run())
	}
}

func (q *search) byFlow(terminal int, jitter float64, failed ...int32) {
	q.reset()
	for _, i := range failed {
		q.set(i, true)
	}
	cut := append(q.flow.cheapest(terminal, jitter, &q.random), failed...)
	slices.Sort(cut)
	if len(cut) > 0 && !q.has(cut) {
		q.around(cut)
	}
}

// around lists a random cut that keeps as many as it can of the given parts.
func (q *search) around(kept []int32) {
	q.draw(&q.random)
	q.delay(kept)
	q.list(q.run())
}

func (q *search) delay(parts []int32) {
	for _, i := range parts {
		q.times[i] = 1e20 * (1 + q.random.Float64())
	}
}

func (q *search) list(cut []int32) {
	if q.has(cut) {
		return
	}
	masses := q.masses(cut)
	if q.importance(masses) < negligible {
		return
	}
	q.cuts, q.listed[string(keyOf(nil, cut))] = append(q.cuts, slices.Clone(cut)), true
	for k, mass := range masses {
		q.logs[k], q.best[k] = append(q.logs[k], mass), max(q.best[k], mass)
	}
}
