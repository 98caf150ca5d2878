package failure

import (
	"cmp"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/config"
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
