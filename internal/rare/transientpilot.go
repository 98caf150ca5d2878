package rare

import (
	"context"
	"errors"
	"slices"

	"dessim.example/dessim.git/sim"
)

// try runs a pilot, and fills in what it finds. Where a few weights make up most
// of a sum, larger ones may never be seen and an interval would be too narrow;
// that is an error.
func (t *Transient) try(ctx context.Context, seeds sim.Seeds, budget int64) error {
	// Strata make a sample of many draws vary less than they would alone. A dear
	// one has few, so that a budget still buys many samples.
	const sampleEvents, leastDraws, usualDraws, mostDraws = 20_000, 8, 32, 512
	wanted := float64(usualDraws)
	if first := t.Asks[0]; first.Kind == DownAt {
		// Instants that are further apart than an outage lasts each need their own.
		apart := min(float64(len(t.Asks)), (t.horizon-first.To)*slices.Max(t.levels[0].endings))
		wanted = min(max(wanted, 5*apart), mostDraws)
	}
	t.draws = int(min(max(sampleEvents/t.PlainEvents, leastDraws), wanted))
	s, events := t.NewSampler(), 0.0
	var standIns []int
	s.asks, standIns = tried(t.Asks)
	s.sums = s.sums[:len(s.asks)]
	asks := make([]askTrial, len(s.asks))
	s.observe = func(ask int, weight, value float64) {
		a := &asks[ask]
		a.weights.add(weight * value)
		a.hits, a.squares = a.hits+1, a.squares+weight*value*value
	}
	spend := func(more int64) bool {
		events += float64(more)
		return events < float64(budget) && ctx.Err() == nil
	}
	samples, totals, most := 0.0, weights{}, float64(2*mostPilotDraws+100*len(t.Asks))
	for ; samples*float64(t.draws) < most && spend(0); samples++ {
		if samples >= 10 && samples*float64(t.draws) >= 1000 && !slices.ContainsFunc(asks, askTrial.unsure) {
			break
		}
		// Only many instants, none of which is yet known, call for the rest.
		if samples*float64(t.draws) >= 2*mostPilotDraws && slices.ContainsFunc(asks, askTrial.sure) {
			break
		}
		seeds.Replication++
		sums, total, ok := s.Sample(seeds, spend)
		if !ok {
			break
		}
		totals.add(total)
		for i, sum := range sums {
			asks[i].add(sum, total)
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	best := 0.0
	for _, a := range asks {
		best = max(best, a.effective())
		if a.hits >= 4*leastEffective && a.effective() < leastEffective/5 {
			return errUneven
		}
	}
	for _, k := range standIns {
		t.Trial = append(t.Trial, asks[k].rough(totals, samples, float64(t.draws)))
	}
	switch {
	case best < leastEffective && events >= float64(budget):
		return ErrShortBudget
	case best < leastEffective:
		return errors.New("in a trial it too seldom met what is asked for")
	}
	t.Events = events / samples
	return nil
}

// tried returns the asks that a pilot reads, and the place among them of each
// ask's stand-in. On a dense curve that is the next that is read.
func tried(asks []Ask) (read []Ask, standIns []int) {
	const mostRead = 64
	stride := 1 + len(asks)/mostRead
	for i, a := range asks {
		standIns = append(standIns, len(read))
		if i%stride == 0 || i+1 == len(asks) || asks[i+1].Kind != a.Kind || asks[i+1].Limit < a.Limit {
			read = append(read, a)
		}
	}
	return read, standIns
}

// An askTrial is what a pilot has seen of an ask: of its draws, and of its samples.
type askTrial struct {
	weights
	hits, squares float64

	sums     weights
	products float64
}

func (a askTrial) sure() bool   { return a.effective() >= 2*leastEffective }
func (a askTrial) unsure() bool { return !a.sure() }

func (a *askTrial) add(sum, total float64) {
	a.sums.add(sum)
	a.products += sum * total
}

// rough returns the value, with variances that are relative to its square.
func (a askTrial) rough(totals weights, samples, draws float64) Rough {
	sum, total := a.sums.total(), totals.total()
	if sum == 0 {
		return Rough{}
	}
	r := Rough{Value: sum / total, Variance: samples/a.sums.effective() - 1, hitShare: a.hits / samples / draws}
	if r.Normalised() {
		r.Variance += 1 + samples*(1/totals.effective()-2*a.products/sum/total)
	}
	r.Variance, r.PlainVariance = max(0, r.Variance), max(0, a.squares/draws/sum/r.Value-1)
	return r
}
