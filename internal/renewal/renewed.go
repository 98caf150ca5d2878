package renewal

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Renewals returns the parts with a clock that maintenance renews, each with the
// shortest period at which it does. It is nil if there are none.
func Renewals(net *network.Network) (periods map[world.Part]float64) {
	for _, m := range net.Maintenance {
		for _, part := range Members(network.Group{Nodes: m.Nodes, Links: m.Links}) {
			if !m.Renew || !Timed(LawOf(net, part)) {
				continue
			}
			if periods == nil {
				periods = map[world.Part]float64{}
			}
			if known := periods[part]; known == 0 || m.Every < known {
				periods[part] = m.Every
			}
		}
	}
	return periods
}

// forgotten reports whether a part is in its law's long run so long after it was new.
func forgotten(law *network.Law, since float64) bool {
	return law.Repair != nil && !law.MinimalRepair && !duration.Locked(law) && since > settlingMemories*Forgetting(law)
}

// settlingMemories is how many times its memory a process takes to reach its long run.
const settlingMemories = 20

// AfterRenewal draws the state of a part so long after it was made new: whether
// it is down, for how long it will stay as it is, and its age at its next or
// present failure. Travel may be nil.
func AfterRenewal(law *network.Law, travel *network.Dist, since float64, r *sim.Stream) (down bool, rest, age float64) {
	if forgotten(LengthenedLaw(law, travel), since) {
		down, _, rest = duration.PhaseWithTravel(law, travel, r)
		return down, rest, 0
	}
	for {
		if !law.MinimalRepair {
			age = 0
		}
		life := duration.Rest(law.Life, age, r)
		age, since = age+life, since-life
		if since < 0 {
			return false, -since, age
		}
		if law.Repair == nil {
			return true, math.Inf(1), age
		}
		since -= duration.Job(law.Repair, travel, r)
		if since < 0 {
			return true, -since, age
		}
	}
}

// Averaged returns a network with no maintenance, in which each renewed part has
// a repaired law with roughly as many outages in the long run, and as long.
// That is enough to plan a run by. No result may be drawn from such a law.
func Averaged(net *network.Network) *network.Network {
	if len(net.Maintenance) == 0 {
		return net
	}
	plain := *net
	plain.Nodes, plain.Links, plain.Maintenance = slices.Clone(net.Nodes), slices.Clone(net.Links), nil
	type renewed struct {
		law    *network.Law
		period float64
	}
	known := map[renewed]*network.Law{}
	for part, period := range Renewals(net) {
		key := renewed{LawOf(net, part), period}
		if known[key] == nil {
			known[key] = averagedLaw(key.law, period)
		}
		if part.IsLink() {
			plain.Links[part.Index()].Law = known[key]
		} else {
			plain.Nodes[part.Index()].Law = known[key]
		}
	}
	return &plain
}

// FailuresBetween returns roughly how often a part fails between renewals.
func FailuresBetween(law *network.Law, period float64) float64 {
	// The floor is what 1 less a survival can resolve.
	survival := min(duration.Survival(law.Life, period), 1-0x1p-53)
	switch {
	case law.Repair == nil:
		return 1 - survival
	case law.MinimalRepair && law.Life.Family == network.Weibull:
		return min(max(math.Pow(period/law.Life.Scale, law.Life.Shape), 1-survival), 1+period/law.Repair.Mean)
	case law.MinimalRepair || survival > 0.5:
		return min(-math.Log(survival), 1+period/law.Repair.Mean)
	}
	return max(1-survival, period/(law.Life.Mean+law.Repair.Mean))
}

// averagedLaw returns nil for a part that is always renewed before it can fail.
func averagedLaw(law *network.Law, period float64) *network.Law {
	if shortestLife(law.Life) >= period {
		return nil
	}
	if forgotten(law, period) {
		return law
	}
	failures, outage := FailuresBetween(law, period), period/2
	up := max(period-failures*outage, period/100)
	switch {
	case law.Repair != nil && law.Repair.Mean < outage:
		up = max(period-failures*law.Repair.Mean, period/100)
	case law.Repair == nil && failures > 0.5:
		up = law.Life.Mean - duration.Excess(law.Life, period)
		outage = max(period-up, period/100) / failures
	case law.Repair == nil:
		const steps = 32
		outage = period / steps
		for i := 1.0; i < steps; i++ {
			outage += period / steps * (1 - duration.Survival(law.Life, period*i/steps)) / failures
		}
	}
	averaged := &network.Law{Life: &network.Dist{Family: network.Exponential, Mean: up / failures}, Repair: law.Repair, Uncovered: law.Uncovered, Priority: law.Priority}
	if law.Repair == nil || law.Repair.Mean >= outage {
		averaged.Repair = &network.Dist{Family: network.Uniform, Mean: outage, Max: 2 * outage}
	}
	return averaged
}

// mostBeatEvents is the most that a warm-up may take to go once through a
// timetable together with the parts that keep in step with it.
const mostBeatEvents = 100_000

// addMaintenance allows for the timetable of a network with no travel time.
func (s *Scale) addMaintenance(net *network.Network, crews int) {
	t := NewTimetable(net)
	if t == nil {
		return
	}
	s.EventRate, s.Period = s.EventRate+t.EventRate(), t.Period()
	for _, slot := range t.Slots {
		if slot.Duration > 0 && (s.Briefest == 0 || slot.Duration < s.Briefest) {
			s.Briefest = slot.Duration
		}
	}
	// A steady start takes a renewed part to have been alone, and never a spare.
	renewals := Renewals(net)
	for part, period := range renewals {
		law, need := LawOf(net, part), 0.0
		if slices.ContainsFunc(net.Standby, func(set network.Standby) bool { return slices.Contains(InStandby(set), part) }) {
			need = settlingMemories * period
		} else if crews > 0 && law.Repair != nil {
			need = period
		}
		if forgotten(law, need) {
			need = settlingMemories * Forgetting(law)
		}
		s.Warmup = max(s.Warmup, need)
	}
	beat, inStep, bound := t.beat(net, renewals)
	switch {
	case inStep && (beat+t.reach)*s.EventRate <= mostBeatEvents:
		s.InStep, s.Period, s.Warmup = true, beat, max(s.Warmup, beat, t.reach)
	case bound:
		s.Tangled = true
	}
}

// beat returns the period of the timetable together with the parts that have only
// fixed times. inStep says that some part's changes may fall on the timetable's,
// and bound that one never leaves the phase to it in which it began.
func (t *Timetable) beat(net *network.Network, renewals map[world.Part]float64) (period float64, inStep, bound bool) {
	whole := &Timetable{rhythms: slices.Clone(t.rhythms)}
	seen := map[*network.Law]bool{}
	consider := func(law *network.Law) {
		if !Timed(law) || seen[law] || !duration.Locked(law) {
			return
		}
		seen[law], inStep = true, true
		for i := 0; i < len(whole.rhythms) && duration.Variance(law.Life)+duration.Variance(law.Repair) == 0; i++ {
			whole.rhythms[i].periods = slices.Clip(whole.rhythms[i].periods)
			bound = whole.rhythms[i].admit(law.Life.Mean+law.Repair.Mean) || bound
		}
	}
	for part, law := range Laws(net) {
		if renewals[part] == 0 {
			consider(law)
		} else if duration.Discrete(law.Life) {
			inStep = true
		}
	}
	for _, g := range net.Groups {
		consider(g.Law)
	}
	return whole.Period(), inStep, bound
}

// maybeMaintained lists the members whose maintenance has begun by time t.
func maybeMaintained(net *network.Network, t float64) (parts []world.Part) {
	timetable := NewTimetable(net)
	for i := 0; timetable != nil && i < len(timetable.Slots); i++ {
		if s := timetable.Slots[i]; s.Duration > 0 && s.First <= t*(1+margin) {
			parts = append(parts, s.Part)
		}
	}
	return parts
}
