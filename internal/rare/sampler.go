package rare

import (
	"math"
	"slices"

	"dessim.example/dessim.git/sim"
)

// A Sampler draws the samples of a [Proposal]. It belongs to one goroutine.
type Sampler struct {
	proposal *Proposal
	forcing
	contraction *contraction

	cut []int32
	// alone holds the cut's members that need no crew. They are independent
	// of everything else, so they are simply taken to be down.
	alone    []int32
	repaired []int32

	// Under maintenance the draws are made by the samplers of the strata, at an instant.
	strata []*Sampler
	at     *setting
	// coupled makes the draws of a proposal that has one.
	coupled *coupledForcing
}

// NewSampler returns a sampler for one goroutine.
func (p *Proposal) NewSampler() *Sampler {
	s := p.system.newState()
	sampler := &Sampler{
		proposal: p, contraction: newContraction(s),
		forcing: forcing{timeline: newTimeline(s), blockers: p.blockers, moments: moments{}},
	}
	if p.coupled != nil {
		sampler.coupled = newCoupledForcing(sampler)
	}
	return sampler
}

// Spent returns the work done since it was last called, in events.
func (s *Sampler) Spent() int64 {
	events := 1 + s.work/stepsPerEvent
	s.work = 0
	return events
}

// LongRun returns one sample, whose means are the network's unavailability
// and, if every part has a clock, its failure frequency.
func (s *Sampler) LongRun(seeds sim.Seeds) (down, frequency float64) {
	return s.sample(seeds, s.outage)
}

// draws is the number of draws averaged in a sample. Single ones are skewed,
// and a run that stopped after a hundred would have too narrow an interval.
const draws = 16

// sample averages two quantities. Each has one draw to itself, so that their
// ratio too keeps some variance; see unlistedShare.
func (s *Sampler) sample(seeds sim.Seeds, draw func() (a, b float64)) (meanA, meanB float64) {
	s.random = seeds.Stream("rare", 0)
	sumA, _ := draw()
	_, sumB := draw()
	for range draws - 1 {
		a, b := draw()
		sumA, sumB = sumA+a, sumB+b
	}
	return sumA / draws, sumB / draws
}

// outage makes one draw for LongRun.
func (s *Sampler) outage() (down, frequency float64) {
	if s.proposal.schedule != nil {
		return s.scheduledOutage()
	}
	if s.coupled != nil {
		return s.coupled.outage()
	}
	o, ok := s.begin()
	if !ok {
		return 0, 0
	}
	// Outages are counted by their ends: at the repair of a member of the
	// blamed cut, if that brings the network up.
	weight := s.lookWithin(o)
	s.drawRest(false)
	if s.blames(s.cut, &s.repaired) {
		down = weight
		for _, i := range s.alone {
			if outage := s.parts[i].outage; !math.IsInf(outage, 1) && s.recovers(i) {
				frequency += weight / outage
			}
		}
	}
	if o.to > 0 && s.endsAt(o) {
		frequency += math.Exp(s.weight)
	}
	return down, frequency
}

// begin picks a cut and makes its members be down together. The overlap is
// zero if none needs a crew.
func (s *Sampler) begin() (o overlap, ok bool) {
	cut, logChance := s.pickCut()
	if cut == nil {
		return o, false
	}
	s.cut, s.weight = s.pickMembers(s.cut[:0], cut, &s.random)
	s.weight = -s.weight - logChance
	s.warmUp(s.proposal.warmup)
	s.members, s.alone = s.members[:0], s.alone[:0]
	for _, i := range s.cut {
		if p := &s.parts[i]; p.crewed {
			s.members = append(s.members, i)
		} else {
			s.alone, s.weight = append(s.alone, i), s.weight+math.Log(p.chance)
		}
	}
	if len(s.members) == 0 {
		return o, true
	}
	s.work += 20 * int64(len(s.members))
	return s.force()
}

// unlistedShare is the share of draws that go to contractions. They mostly
// count 0, and the variance that this adds is wanted: without it an interval
// could be narrower than the effect of overlaps between cuts not yet seen.
const unlistedShare = 0.125

// pickCut returns a cut of series, and the logarithm of the chance of picking
// it; or nil. The catalogue answers for its cuts, and contractions for all others.
func (s *Sampler) pickCut() (cut []int32, logChance float64) {
	p := s.proposal
	if s.random.Float64() >= unlistedShare {
		i, chance := p.picks.pick(&s.random)
		return p.catalogue.cuts[i], math.Log(chance * (1 - unlistedShare))
	}
	s.contraction.draw(&s.random)
	cut = s.contraction.run()
	if p.catalogue.has(cut) {
		return nil, 0
	}
	// A cut whose weight must be tiny goes on only now and then, with more weight.
	kept := min(1, 100*math.Exp(p.catalogue.importance(s.masses(cut))+s.contraction.maxNegLogLikelihood()))
	if s.random.Float64() >= kept {
		return nil, 0
	}
	return cut, math.Log(kept*unlistedShare) - s.contraction.negLogLikelihood()
}

// lookWithin goes to a uniform instant of the overlap, and returns its weight.
func (s *Sampler) lookWithin(o overlap) float64 {
	if o.to == 0 {
		return math.Exp(s.weight)
	}
	s.cal.RunUntil(min(o.from+s.random.Float64()*(o.to-o.from), math.Nextafter(o.to, 0)))
	return math.Exp(s.weight + math.Log(o.to-o.from))
}

// endsAt goes to the last moment of the overlap, and reports whether an
// outage that is blamed on the cut ends there.
func (s *Sampler) endsAt(o overlap) bool {
	s.cal.RunUntil(math.Nextafter(o.to, 0))
	return slices.Contains(s.cut, o.ender) && s.blames(s.cut, &s.repaired) && s.recovers(o.ender)
}

// recovers reports whether a failed part's repair would bring the network up.
func (s *Sampler) recovers(i int32) bool {
	defer s.set(i, true)
	return s.critical(i)
}

// drawRest draws the state of the parts that need no crew, given that the
// cut's are down. If running is set it also starts their clocks.
func (s *Sampler) drawRest(running bool) {
	alone := s.alone
	s.work += int64(len(s.parts)) / 4
	for i := range int32(len(s.parts)) {
		switch p := &s.parts[i]; {
		case p.crewed:
		case len(alone) > 0 && alone[0] == i:
			alone = alone[1:]
			if running {
				s.fail(i, p.restOfOutage(&s.random), 0)
			} else {
				s.set(i, true)
			}
		case running:
			s.settle(i)
		case s.random.Float64() < p.chance:
			s.set(i, true)
		}
	}
}
