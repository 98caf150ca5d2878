package rare

import (
	"context"
	"errors"
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

const (
	mostPilotDraws = 16_000
	mostDrawEvents = 1e6
	// The weights of a pilot must amount to so many equal ones, and to this
	// share of their number.
	leastEffective, leastEffectiveShare = 50, 0.005
)

// weights sums some weights and their squares, in units of the greatest.
type weights struct{ unit, sum, squares float64 }

func (w *weights) add(x float64) {
	if x > w.unit {
		shrink := w.unit / x
		w.unit, w.sum, w.squares = x, w.sum*shrink, w.squares*shrink*shrink
	}
	if x > 0 {
		x /= w.unit
		w.sum, w.squares = w.sum+x, w.squares+x*x
	}
}

func (w *weights) total() float64 { return w.unit * w.sum }

// effective returns the number of equal weights that would be as informative:
// Kish's effective sample size.
func (w *weights) effective() float64 { return w.sum * w.sum / max(w.squares, 1) }

// A pilot is some draws that no estimate uses.
type pilot struct {
	down, frequency weights
	draws, events   float64
}

func (t *pilot) effective() float64 {
	if t.frequency.sum == 0 {
		return t.down.effective()
	}
	return min(t.down.effective(), t.frequency.effective())
}

// try runs a pilot, and fills in the proposal's rough values. Where a few weights
// make up most of the sum, larger ones may never be seen and an interval would
// be too narrow; that is an error.
func (p *Proposal) try(ctx context.Context, goal Goal, random sim.Stream, budget int64) error {
	var t pilot
	s := p.NewSampler()
	s.random = random
	unsure := func() bool {
		return t.effective() < 4*leastEffective || p.coupled != nil && t.draws < leastCoupledDraws
	}
	for t.draws < mostPilotDraws && t.events < float64(budget) && unsure() {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		down, frequency := s.outage()
		t.down.add(down)
		t.frequency.add(frequency)
		t.draws, t.events = t.draws+1, t.events+float64(s.Spent())
	}
	if s.coupled != nil {
		if err := s.coupled.check(); err != nil {
			return err
		}
	}
	switch {
	case t.effective() < leastEffective && t.events >= float64(budget):
		return ErrShortBudget
	case !(t.effective() >= max(leastEffective, leastEffectiveShare*t.draws)):
		return errUneven
	}
	p.Down, p.Frequency = t.down.total()/t.draws, t.frequency.total()/t.draws
	// A draw finds the frequency in the states that one repair would end. Where
	// being up is the rare event so are they, and nothing forces them.
	if p.Down > 0.5 && p.system.net.Features()&network.BareAvailability == 0 {
		return errors.New("the network is down most of the time, so its outages are not what is rare")
	}
	variance, events := t.draws/t.effective()-1, t.events/t.draws
	if goal == FirstFailure {
		// Few up periods last for the memory unless outages are rare on its scale.
		if p.Frequency*p.memory > 2 {
			return errors.New("the network fails sooner than its parts forget their state")
		}
		variance += math.Expm1(2 * p.Frequency * p.memory)
		events += p.prepareRuns()
		if events > mostDrawEvents {
			return errors.New("the parts take too long to forget their state")
		}
	}
	p.Effort = variance * events
	return nil
}

// prepareRuns decides whether a draw for FirstFailure needs its plain runs,
// and returns the events in all its runs.
func (p *Proposal) prepareRuns() (events float64) {
	chance, ageless := p.Frequency*p.memory+p.Down, true
	for _, part := range p.system.parts {
		events += 1 + 2*p.memory/(part.law.Life.Mean+part.law.Repair.Mean)
		// Parts that wear out together may fail far more often than in the long run.
		ageless = ageless && part.law.Life.Family == network.Exponential
	}
	p.calm = ageless && chance < 1e-7
	p.quiet = ageless && !p.calm && p.coupled != nil && chance < 0.5/draws
	if p.calm || p.quiet {
		return events
	}
	return 3 * events
}
