package failure

import (
	"cmp"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// finest is the least share of a schedule's other times that its outages and the
// gaps between them may take. The clock then resolves them to five digits.
const finest = 1e-9

// readMaintenance reads the schedules, once every part has its law.
func (a *assigner) readMaintenance(list config.Value) (schedules []network.Maintenance) {
	for _, t := range list.List() {
		t.Keys()
		m := network.Maintenance{
			Name:  cmp.Or(t.Get("name").ID(), t.Path()),
			Every: t.Need("every").LawUnit().PositiveDuration(), Duration: t.Need("duration").LawUnit().Duration(),
			First: t.Get("first").LawUnit().Duration(), Stagger: t.Get("stagger").LawUnit().Duration(),
			Renew: t.Get("renew").Bool(),
		}
		if !t.Has("first") {
			m.First = m.Every
		}
		m.Nodes, m.Links = a.members(t)
		if t.Err() != nil {
			return nil
		}
		if slices.ContainsFunc(schedules, func(other network.Maintenance) bool { return other.Name == m.Name }) {
			t.Get("name").Invalid("is the name of earlier maintenance", "give each schedule its own")
		}
		checkTimes(t, m)
		a.checkMembers(t, m)
		schedules = append(schedules, m)
	}
	return schedules
}

func checkTimes(t config.Value, m network.Maintenance) {
	last := m.First + float64(len(m.Links)+len(m.Nodes)-1)*m.Stagger
	briefest := min(cmp.Or(m.Duration, m.Every), m.Every-m.Duration)
	switch {
	case m.Every < 1e-100 || m.Every > 1e100:
		t.Get("every").Invalid("is out of range", "keep it from 1e-100 to 1e+100")
	case m.Duration > m.Every:
		t.Get("duration").Invalid(fmt.Sprintf("is longer than its period, every = %g", m.Every), "shorten the duration, or lengthen every")
	case m.Every-m.Duration < finest*m.Every:
		t.Get("duration").Invalid("is as long as its period, so the maintenance would never end", "shorten the duration, or lengthen every")
	case m.Duration == 0 && !m.Renew:
		t.Get("duration").Invalid("makes maintenance that does nothing", "give it a length, or add renew = true for a replacement that takes no time")
	case briefest < finest*m.Every:
		t.Get("duration").Invalid("is too brief beside every for the clock to resolve", "lengthen it, or use 0 with renew = true")
	case briefest < finest*m.First:
		t.Get("first").Invalid("is so late that the clock cannot resolve the maintenance", "begin earlier")
	case briefest < finest*last:
		t.Get("stagger").Invalid("makes the last member so late that the clock cannot resolve the maintenance", "shorten it")
	}
}

func (a *assigner) checkMembers(t config.Value, m network.Maintenance) {
	members, clocked := renewal.Members(network.Group{Nodes: m.Nodes, Links: m.Links}), false
	for _, part := range members {
		kind := "nodes"
		if part.IsLink() {
			kind = "links"
		}
		a.source.Heed(t.Get(kind), part)
		clocked = clocked || renewal.Timed(a.source.Law(part))
	}
	if m.Renew && !clocked {
		a.p.Unused(t.Get("renew").Path(), "no member has a lifetime")
	}
	if m.Stagger > 0 && len(members) == 1 {
		a.p.Unused(t.Get("stagger").Path(), "there is only one member")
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
	if t.Has("repair") && t.Get("repair").Choice() == "minimal" && t.Has(statingKeys...) && !t.Has("repair_rate", "mttr", "repair_time") {
		t.Get("repair").Invalid("is in a law with no repair", "add mttr or repair_time to a lifetime, or leave the key out")
	}
}

// mostBetweenRenewals limits the failures that a steady start must go through.
const mostBetweenRenewals = 1e6

// noLongRun says why a part with a timed law has no long run, or returns "". The
// period is that of its renewals, or 0.
func noLongRun(law *network.Law, period float64) string {
	switch {
	case period > 0 && law.MinimalRepair && renewal.FailuresBetween(law, period) > mostBetweenRenewals:
		return "fails over a million times between renewals, which is too many to follow"
	case period > 0:
		return ""
	case law.Repair == nil:
		return "is never repaired"
	case law.MinimalRepair:
		return "grows ever older under minimal repair, unless maintenance renews it"
	}
	return ""
}

// addMaintenance adds what the schedules mean for the process.
func addMaintenance(process *study.Process, net *network.Network, scale renewal.Scale) {
	if len(net.Maintenance) == 0 {
		return
	}
	process.Clock, process.Period = true, scale.Period
	if scale.Tangled {
		process.NoLongRun = cmp.Or(process.NoLongRun, "a part with fixed times keeps in step with the maintenance, and the two take too long to repeat together")
	}
}

func upkeepAssumptions(has network.Features) []string {
	return []string{
		study.When(has&network.PlannedOutages != 0, "Maintenance keeps to its schedule whatever has failed, and needs no crew. Its members are unusable meanwhile, and go on ageing, failing and being repaired."),
		study.When(has&network.PlannedRenewal != 0, "Maintenance that renews leaves each member working and new, and ends any repair of it."),
		study.When(has&network.MinimalRepair != 0, "A minimal repair leaves a part as old as it was. It does not age while it is down."),
	}
}
