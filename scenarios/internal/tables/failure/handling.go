package failure

import (
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// handlingKeys say how a failure is dealt with. Beside a law they go with it.
// Alone, like an age, they combine with whichever law applies.
var handlingKeys = []string{"coverage", "priority", "repair"}

func checkHandling(t config.Value) {
	if !t.Has(handlingKeys...) {
		return
	}
	checkRepair(t)
	t.Get("coverage").Probability()
	t.Get("priority").IntIn(math.MinInt32, math.MaxInt32)
	if t.Has("availability", "unavailability") {
		t.Refuse("beside a bare availability, which needs no crew", "priority")
	}
}

// setHandling gives a law the coverage and priority that its layers leave it with.
func (a *assigner) setHandling(law *network.Law, name string, layers []*statement) {
	if coverage := a.inForce("coverage", name, layers); coverage.Present() {
		law.Uncovered = complement(coverage.Probability())
	}
	a.setRepair(law, name, layers)
	priority := a.inForce("priority", name, layers).IntIn(math.MinInt32, math.MaxInt32)
	if law.Repair != nil && a.p.Network.Crews > 0 {
		law.Priority = priority
	}
}

// inForce returns the last value of a key that has not gone with a replaced law.
func (a *assigner) inForce(key, name string, layers []*statement) config.Value {
	if !a.written[key] {
		return a.absent
	}
	alone := a.absent
	value, lost := alone, alone
	for _, s := range layers {
		switch {
		case s.at.Has(key):
			value, lost = s.at.Get(key), a.absent
			if !s.hasLaw {
				alone = value
			}
		case s.hasLaw && value.Path() != alone.Path():
			value, lost = alone, value
		}
	}
	if lost.Present() && !a.replaced[lost.Path()] {
		a.replaced[lost.Path()] = true
		a.p.Note("%s does not apply to %s or any other part whose law replaces that one; state %s there too if it should.", lost.Path(), name, key)
	}
	if value.Present() {
		a.stated[key] = true
	}
	return value
}

// readTravel returns nil if there is no journey.
func readTravel(v config.Value) *network.Dist {
	if v.IsTable() {
		return readDist(v)
	}
	if length := v.LawUnit().Duration(); length > 0 {
		return checkMean(v, &network.Dist{Family: network.Fixed, Mean: length})
	}
	return nil
}

// reviewHandling warns of coverage and priorities that change nothing.
func (a *assigner) reviewHandling(added *network.Law) {
	p := a.p
	if a.stated["priority"] && renewal.Crews(p.Network, added) == 0 {
		p.Unused("priority", "no repair waits, unless failure.crews is below the number of repaired parts")
	}
	if a.minimalStated && !a.minimalMatters {
		p.Unused(`repair = "minimal"`, "an exponential lifetime, which mttf and failure_rate give, does not wear")
	}
	for _, key := range handlingKeys {
		if a.written[key] && !a.stated[key] {
			p.Unused(key, "no part that it is stated for has a law that it holds for")
		}
	}
}

// setRepair gives a law the kind of repair that its layers leave it with.
func (a *assigner) setRepair(law *network.Law, name string, layers []*statement) {
	kind := a.inForce("repair", name, layers)
	if !kind.Is("minimal") || law.Repair == nil {
		return
	}
	if duration.Discrete(law.Life) {
		kind.Invalid("needs a lifetime with a rate of failure at each age, and that of "+name+" takes only a few values", `give it a law such as a Weibull, or leave out repair`)
	}
	ageless := law.Life.Family == network.Exponential || law.Life.Shape == 1
	law.MinimalRepair = !ageless
	a.minimalStated, a.minimalMatters = true, a.minimalMatters || law.Life.Family != network.Exponential
}

// checkRepair checks the key in the table that states it.
func checkRepair(t config.Value) {
	if t.Has("repair") && t.Get("repair").Choice() == "minimal" && t.Has(statingKeys...) && !t.Has(repairKeys...) {
		t.Get("repair").Invalid("is in a law with no repair", "add mttr or repair_time to a lifetime, or leave the key out")
	}
}
