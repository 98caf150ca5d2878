package rare

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
)

// Snapshots draws weighted states of a network at random instants. It is read-only.
//
// Most parts go their own way, so each is drawn by its own chances, and a snapshot
// need neither wait for the slowest nor follow the fastest. Those that crews or
// standby tie together are drawn as a [cluster]. Maintenance is fixed beforehand,
// so the instants are stratified by the outages that are under way.
//
// Where parts are few, most draws are balanced: each part takes its rarer state,
// down or up, with a raised chance. Their mixture with the plain draws meets every
// state of the network, so it serves any measure, and multiplies no weight by more than 4.
type Snapshots struct {
	// Balanced says that some draws are.
	Balanced bool
	// Draws is the number in a sample.
	Draws int

	system  *system
	lone    []lonePart
	cluster *cluster
	// least holds the least chance of either state in each component of the
	// mixture. The first is plain.
	least []float64

	timetable *renewal.Timetable
	spans     []span
	// varying says that some part's chances depend on the instant, and fleeting that
	// one is up mainly just after its renewals.
	varying, fleeting bool
}

// A lonePart is one of the system's that nothing else bears on.
type lonePart struct {
	index int32
	// cycle is nil if its chances are always the steady ones.
	cycle  *renewal.Cycle
	steady renewal.Chances
	// renewals lists the slots that make it new.
	renewals []int
}

// A period is the time between two readings of the clock, which may be the same.
type period struct{ from, to float64 }

// longRun is the period of a network that has forgotten its start.
var longRun = period{math.Inf(1), math.Inf(1)}

// A span is a period with its strata.
type span struct {
	period
	strata []renewal.Stratum
	picks  discrete
}

// A purpose is what snapshots are drawn for.
type purpose struct {
	// periods are all after a start from all-up, or else are the long run alone.
	periods []period
	// counted says that the beginnings of outages are, and first that only a history's first is.
	counted, first bool
	// onward says that each state is followed until the network is down.
	onward bool
}

// follows reports whether histories must show when the network is up.
func (p purpose) follows() bool { return p.first || p.onward }

const (
	inSnapshots = supported | coupling | network.Unrepaired | network.PlannedOutages | network.PlannedRenewal

	// A run of leastSamples expects to meet each state so often.
	leastSamples, visitsToState = 100, 5
	mostBalanced                = 17
)

// AffordedSamples must fit into the budget of a pilot, so that a run, which has
// several times that, affords about leastSamples.
const AffordedSamples = 30

// NewSnapshots returns those of the long run, balanced if a run within a budget of
// draws can then meet every state. Counted says that a sampler will be asked for the
// outages that begin. An error says why they could not be trusted.
func NewSnapshots(net *network.Network, counted bool, draws float64) (*Snapshots, error) {
	return newSnapshots(net, purpose{periods: []period{longRun}, counted: counted}, draws)
}

func newSnapshots(net *network.Network, want purpose, draws float64) (*Snapshots, error) {
	sys, err := partsOf(net, inSnapshots, "sampling by snapshots")
	if err != nil {
		return nil, err
	}
	if len(sys.parts) > mostBalanced && want.periods[0] != longRun {
		return nil, errTooManyStates
	}
	s := &Snapshots{system: sys, least: []float64{0}, timetable: cmp.Or(renewal.NewTimetable(net), &renewal.Timetable{})}
	if err := s.stratify(want.periods); err != nil {
		return nil, err
	}
	if s.cluster, err = newCluster(sys, s.timetable, want); err != nil {
		return nil, err
	}
	if s.cluster != nil && !s.cluster.steady {
		// The first members in use, and old parts, may fail at once and never again.
		s.varying = slices.ContainsFunc(want.periods, func(p period) bool { return p.from < p.to })
	}
	if err := s.listLone(want); err != nil {
		return nil, err
	}
	s.balance(draws)
	if !s.Balanced && (s.varying || s.cluster != nil) {
		return nil, errTooManyStates
	}
	return s, nil
}

// stratify picks a stratum by its share of the time, or evenly.
func (s *Snapshots) stratify(periods []period) (err error) {
	ends := 0.0
	for _, p := range periods {
		if p != longRun {
			ends += p.to
		}
	}
	if err := s.timetable.CheckSpans(ends); err != nil {
		return err
	}
	for _, p := range periods {
		in := span{period: p}
		if p == longRun {
			in.strata, err = s.timetable.Strata(mostStrata)
		} else {
			in.strata, err = s.timetable.StrataBetween(p.from, p.to, mostStrata)
		}
		if err != nil {
			return err
		}
		var chances []float64
		for _, stratum := range in.strata {
			chances = append(chances, stratum.Share+1/float64(len(in.strata)))
		}
		in.picks = newDiscrete(chances)
		s.spans = append(s.spans, in)
	}
	return nil
}

func (s *Snapshots) listLone(want purpose) error {
	net, inStep := s.system.net, len(s.timetable.Slots) > 0 || s.cluster != nil
	for i, p := range s.system.parts {
		if s.cluster != nil && slices.Contains(s.cluster.indices, int32(i)) {
			continue
		}
		lone := lonePart{index: int32(i), steady: renewal.Chances{Down: p.law.Unavailability, Up: p.law.Availability}}
		if renewal.Timed(p.law) {
			travel := p.travel(net.TravelTime)
			if duration.Locked(renewal.LengthenedLaw(p.law, travel)) {
				if inStep {
					return errInStep
				}
				inStep = true
			}
			lone.cycle, lone.renewals = renewal.NewCycle(p.law, travel, p.holdup), renewing(s.timetable, p)
			if err := s.prepare(&lone, want); err != nil {
				return err
			}
		}
		s.lone, s.varying = append(s.lone, lone), s.varying || lone.cycle != nil
		if s.varying && len(s.system.parts) > mostBalanced {
			return errTooManyStates
		}
	}
	return nil
}

// prepare gives a timed part its steady chances if they serve, and otherwise checks
// that its cycle does.
func (s *Snapshots) prepare(p *lonePart, want purpose) error {
	law, steady := s.system.parts[p.index].law, want.periods[0] == longRun
	if steady && p.renewals == nil {
		if law.Repair == nil {
			return errNoLongRun
		}
		p.steady, p.cycle = p.cycle.Steady(), nil
		return nil
	}
	even, work := !want.counted || renewal.Diffuse(law.Life), int64(0)
	if p.renewals != nil {
		every := math.Inf(1)
		for _, slot := range p.renewals {
			every = min(every, s.timetable.Slots[slot].Every)
		}
		// A fixed life may end just as it is renewed, or as other maintenance begins.
		even = even && p.cycle.Even(0, 0, every) && !duration.Discrete(law.Life)
		work, s.fleeting = p.cycle.MostWork(0, every), s.fleeting || p.cycle.Fleeting(every)
	}
	for k := 0; !steady && k < len(want.periods); k++ {
		in := want.periods[k]
		even = even && p.cycle.Even(law.Age, in.from, in.to)
		work = max(work, p.cycle.MostWork(in.from, min(in.to, s.firstRenewal(p))))
	}
	switch {
	case !even:
		return errSpikes
	case work > MaxEvents/leastSamples: // one draw, which nothing can cut short
		return ErrShortBudget
	}
	return nil
}

// firstRenewal returns the time of a part's, or +Inf.
func (s *Snapshots) firstRenewal(p *lonePart) float64 {
	first := math.Inf(1)
	for _, slot := range slotsAt(s.timetable, p.renewals) {
		first = min(first, slot.First+slot.Duration)
	}
	return first
}

// balance adds the balanced components, if a run within a budget of draws can meet every state.
func (s *Snapshots) balance(draws float64) {
	const leastDraws = 64
	s.Draws = leastDraws
	states := 0.0
	for _, in := range s.spans {
		places := float64(len(in.strata))
		for k := 0; s.fleeting && k < len(in.strata); k++ {
			places = max(places, float64(len(in.strata))*in.strata[k].Stretches())
		}
		states = max(states, places)
	}
	for _, p := range s.system.parts {
		states *= 2
		if p.law.Uncovered > 0 {
			states /= 1 - leastUnhandled
		}
	}
	if s.varying {
		states *= 2 // half of the instants are near an end
	}
	if s.cluster != nil {
		states *= s.cluster.drawsToMeet()
	}
	// The last component makes all states equally likely.
	parts := max(1, float64(len(s.lone)))
	least := []float64{0, min(1/parts, 0.5), min(2.5/parts, 0.5), 0.5}
	if len(s.lone) == 0 {
		least = least[:1]
	}
	each := math.Ceil(visitsToState * states / leastSamples)
	if s.cluster != nil {
		each = max(each*float64(len(forcedShares)), s.cluster.drawsPerRun())
	}
	if len(s.system.parts) > mostBalanced || leastSamples*each*float64(len(least)) > draws {
		return
	}
	s.Balanced, s.least, s.Draws = true, least, max(leastDraws, int(each)*len(least))
}

// Tied reports whether some parts come from histories. A state may then have a
// likelier way of coming about than any that a run has drawn.
func (s *Snapshots) Tied() bool { return s.cluster != nil }

// Visits returns a sample's instants as visits, whose sizes add up to a weight.
func (s *Snapshots) Visits(weight float64) *renewal.Spectrum {
	instants, visits := float64(s.Draws/len(s.least)), &renewal.Spectrum{}
	visits.Add(weight/instants, instants)
	return visits
}
