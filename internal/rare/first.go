package rare

import (
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/sim"
)

// FirstFailure returns one sample of a ratio. The ratio of the means is the
// mean time to the network's first failure, from a start with everything up
// or, if the proposal says so, from the long run.
//
// Let T be a time after which the parts have forgotten any state. A network
// that has been up for T fails at a constant rate θ, however it began. So
//
//	MTFF = E[min(first failure, T)] + P(first failure > T) / θ,
//	θ = (frequency of up periods longer than T) / P(up throughout a stretch of T).
//
// Only that frequency is rare. The rest comes from two plain runs of length T.
func (s *Sampler) FirstFailure(seeds sim.Seeds) (y, x float64) {
	if !s.proposal.quiet {
		return s.sample(seeds, s.firstFailure)
	}
	y, x = s.sample(seeds, func() (a, b float64) {
		a = s.coupled.lastingRecovery()
		return a, a
	})
	lasted, both := s.coupled.plainRuns()
	return lasted*y + both, x
}

func (s *Sampler) firstFailure() (y, x float64) {
	if s.coupled != nil {
		return s.coupled.firstFailure()
	}
	x = s.lastingRecovery()
	if s.proposal.calm {
		return 1, x
	}
	if s.proposal.Stationary {
		s.startSteady()
	} else {
		s.startAllUp()
	}
	if first := s.upFor(); first <= s.proposal.memory {
		return first * x, x
	}
	s.startSteady()
	y = s.proposal.memory * x
	if math.IsInf(s.upFor(), 1) {
		y++
	}
	return y, x
}

// startAllUp and startSteady begin a plain run of length T.
func (s *Sampler) startAllUp() {
	s.restart()
	s.end = s.proposal.memory
	for i := range int32(len(s.parts)) {
		law := s.parts[i].law
		s.live(i, law.Age, duration.Rest(law.Life, law.Age, &s.random))
	}
}

func (s *Sampler) startSteady() {
	s.warmUp(s.proposal.warmup)
	s.alone = s.alone[:0]
	s.startRest()
}

// startRest starts the clocks that are not yet running, for a run of length T.
func (s *Sampler) startRest() {
	s.end = s.cal.Now() + s.proposal.memory
	s.drawRest(true)
}

// lastingRecovery samples the frequency of up periods longer than T.
func (s *Sampler) lastingRecovery() (weight float64) {
	o, ok := s.begin()
	if !ok {
		return 0
	}
	// The outage is ended by a crew or by a part that needs none.
	choices := 1.0
	if o.to > 0 && len(s.alone) > 0 {
		choices = 2
	}
	ender := o.ender
	if o.to > 0 && (choices == 1 || s.random.IntN(2) == 0) {
		s.cal.RunUntil(math.Nextafter(o.to, 0))
		s.startRest()
		if s.endsAt(o) {
			weight = math.Exp(s.weight)
		}
	} else {
		weight = s.lookWithin(o)
		s.startRest()
		var rate float64
		ender, rate = s.pickEnder()
		weight *= rate
	}
	if weight == 0 {
		return 0
	}
	s.cal.Cancel(s.clocks[ender].event)
	s.renew(ender)
	if !math.IsInf(s.upFor(), 1) {
		return 0
	}
	return choices * weight
}

// pickEnder returns the rate at which the members that need no crew end an
// outage that is blamed on the cut, and picks one by its share in that.
func (s *Sampler) pickEnder() (ender int32, rate float64) {
	if !s.blames(s.cut, &s.repaired) {
		return 0, 0
	}
	for _, i := range s.alone {
		if s.recovers(i) {
			own := 1 / s.parts[i].outage
			rate += own
			if s.random.Float64()*rate < own {
				ender = i
			}
		}
	}
	return ender, rate
}
