package rare

import (
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A SnapshotSampler draws [Snapshots]. It belongs to one goroutine.
type SnapshotSampler struct {
	*Snapshots
	*state
	random sim.Stream
	// tied is nil if there is no cluster.
	tied *clusterSampler
	// calm is parallel to the spans.
	calm []calmShare

	moment   renewal.Moment
	underWay []renewal.Slot
	// chances is parallel to the lone parts, and ratios to the components.
	chances []renewal.Chances
	ratios  []float64
	// unhandled lists the parts that hold the network down by themselves, and idle
	// marks those that are held for being spares.
	unhandled []int32
	idle      []bool
}

// A Watcher is shown the draws of a sample, with weights that add up to 1 on average.
type Watcher struct {
	// Look is called with the sampler's world in each state.
	Look func(weight float64)
	// Begun, if set, is given the weighted rates at which the [renewal.Causes] begin outages.
	Begun func(cause int, rate float64)
	// Spend is told of the work, and ends the sample by reporting false.
	Spend func(events int64) bool
}

// NewSampler returns a sampler for one goroutine.
func (s *Snapshots) NewSampler() *SnapshotSampler {
	sampler := &SnapshotSampler{
		Snapshots: s, state: s.system.newState(), idle: make([]bool, len(s.system.parts)),
		chances: make([]renewal.Chances, len(s.lone)), ratios: make([]float64, len(s.least)),
	}
	if s.cluster != nil {
		sampler.tied, sampler.calm = s.cluster.newSampler(), make([]calmShare, len(s.spans))
	}
	return sampler
}

// World returns the world that the draws put in their states.
func (s *SnapshotSampler) World() *world.World { return s.w }

// Check returns an error if the draws so far show that they cannot be trusted.
func (s *SnapshotSampler) Check() error {
	if slices.ContainsFunc(s.calm, calmShare.tooLow) {
		return errors.New("the parts that share crews or spares are seldom all working")
	}
	return nil
}

// Sample makes the draws of one, and reports whether it was let finish.
func (s *SnapshotSampler) Sample(seeds sim.Seeds, watcher Watcher) bool {
	return s.sample(seeds, 0, watcher)
}

func (s *SnapshotSampler) sample(seeds sim.Seeds, span int, watcher Watcher) bool {
	in := &s.spans[span]
	s.random, s.underWay = seeds.Stream("rare", 0), nil
	s.resetWith(seeds)
	clear(s.idle)
	s.work = 0
	instants := s.Draws / len(s.least)
	if s.tied != nil && !s.tied.begin(seeds, instants, watcher.Spend) {
		return false
	}
	look := func(weight float64) {
		watcher.Look(weight)
		if watcher.Begun != nil && s.w.Up() {
			s.countFailures(weight, watcher.Begun)
		}
	}
	for range instants {
		k, chance := in.picks.pick(&s.random)
		stratum, picked := &in.strata[k], 1/chance/float64(instants)
		weight := picked * s.drawInstant(stratum)
		if s.tied != nil {
			weight *= s.tied.draw(s.time(), &s.calm[span], watcher.Spend)
			s.showCluster()
		}
		s.drawStates(weight*stratum.Share, stratum.UnderWay, false, look)
		if watcher.Begun != nil && len(stratum.UnderWay) > 0 {
			s.countMaintenance(stratum, picked, watcher)
		}
		if !s.pay(watcher.Spend) {
			return false
		}
	}
	return true
}

// drawInstant sets the moment, and returns its weight.
func (s *SnapshotSampler) drawInstant(in *renewal.Stratum) (weight float64) {
	if s.varying {
		return in.NearEnds(&s.random, &s.moment)
	}
	in.Anywhere(&s.random, &s.moment)
	return 1
}

// time returns the clock's reading at the moment, which is +Inf in the long run.
func (s *SnapshotSampler) time() float64 {
	if s.spans[0].period == longRun {
		return math.Inf(1)
	}
	return s.moment.Time()
}

// showCluster puts the cluster's parts in the states that its line has them in.
func (s *SnapshotSampler) showCluster() {
	for k, i := range s.cluster.indices {
		c := &s.tied.clocks[k]
		s.set(i, c.failed)
		if s.idle[i] != c.spare {
			s.idle[i] = c.spare
			s.hold(s.parts[i].members[0], c.spare)
		}
	}
}

// drawStates draws the lone parts once from each component, at the moment or just
// before it. It shows each state that can come about, with its weight times a factor.
func (s *SnapshotSampler) drawStates(factor float64, underWay []int, before bool, look func(weight float64)) {
	if factor == 0 {
		return
	}
	slots := slotsAt(s.timetable, underWay)
	s.exchange(s.underWay, slots)
	s.underWay = slots
	factor *= s.drawChances(before)
	for k := 0; k < len(s.least) && factor > 0; k++ {
		weight := factor / s.drawLone(s.least[k])
		s.blackOut(true)
		look(weight)
		s.blackOut(false)
	}
}

// drawChances samples those of the lone parts, and scales each part's to add up
// to 1. It returns the product of what they did add up to.
func (s *SnapshotSampler) drawChances(before bool) (factor float64) {
	factor = 1
	for k, p := range s.lone {
		c := p.steady
		if p.cycle != nil {
			age, since := 0.0, s.moment.SinceAnyEnd(p.renewals, before)
			if math.IsInf(since, 1) {
				age, since = s.parts[p.index].law.Age, s.time()
			}
			c = p.cycle.After(age, since, &s.random)
			s.work += stepsPerEvent * p.cycle.Work(since)
		}
		sum := c.Down + c.Up
		s.chances[k], factor = renewal.Chances{Down: c.Down / sum, Up: c.Up / sum, Failing: c.Failing / sum}, factor*sum
		if sum == 0 {
			return 0
		}
	}
	return factor
}

// leastUnhandled is the least chance, in a balanced draw, of each outcome of a
// failure that may go unhandled.
const leastUnhandled = 1.0 / 3

// raised returns the chance of an outcome in a component, from its own and the other's.
func raised(own, other, least float64) float64 {
	if own == 0 || other == 0 {
		return own
	}
	return min(max(own, least), 1-least)
}

// drawLone draws the lone parts from a component. It returns the sum, over all the
// components, of the state's chance in that one over its own.
func (s *SnapshotSampler) drawLone(least float64) (density float64) {
	s.unhandled = s.unhandled[:0]
	for k := 0; s.tied != nil && k < len(s.tied.unhandled); k++ {
		s.unhandled = append(s.unhandled, s.cluster.indices[s.tied.unhandled[k]])
	}
	for k := range s.ratios {
		s.ratios[k] = 1
	}
	s.work += int64(1 + len(s.lone)*(1+len(s.least))/4)
	for n, p := range s.lone {
		own, other := s.chances[n].Down, s.chances[n].Up
		down := s.random.Float64() < raised(own, other, least)
		s.set(p.index, down)
		factor := 1.0
		if down {
			factor = s.drawCoverage(p.index, least > 0)
		} else {
			own, other = other, own
		}
		for k := 1; k < len(s.ratios); k++ {
			s.ratios[k] *= factor * raised(own, other, s.least[k]) / own
		}
	}
	for _, ratio := range s.ratios {
		density += ratio
	}
	return density
}

// drawCoverage draws whether a part's failure is handled. It returns the chance
// of the outcome in a balanced draw, over its own.
func (s *SnapshotSampler) drawCoverage(i int32, balanced bool) (ratio float64) {
	uncovered := s.parts[i].law.Uncovered
	if uncovered == 0 {
		return 1
	}
	often := raised(uncovered, 1-uncovered, leastUnhandled)
	if u := s.random.Float64(); balanced && u < often || !balanced && u < uncovered {
		s.unhandled = append(s.unhandled, i)
		return often / uncovered
	}
	return (1 - often) / (1 - uncovered)
}

// blackOut holds or releases every node, if any failure is unhandled.
func (s *SnapshotSampler) blackOut(held bool) {
	for v := 0; len(s.unhandled) > 0 && v < len(s.net.Nodes); v++ {
		s.hold(world.Node(v), held)
	}
}
