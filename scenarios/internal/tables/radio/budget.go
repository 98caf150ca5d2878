package radio

import (
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

// leastBudget is the work, of a few seconds, that calculated outages may take
// however small run.max_events is.
const leastBudget = 100_000_000

// shareBudget lowers the default budget of events, which is meant to last about
// a minute, by how much more an event takes here than a plain failure does.
func (s *Settings) shareBudget(p *study.Point) {
	if p.Root.Get("run").Has("max_events", "replications") || p.HasOwnQuestion() {
		return
	}
	weight, loose := 1, mobility.Of(p).Process.New != nil
	switch {
	case s.Model != WiMAX && loose && s.fading():
		weight = 12
	case s.Model != WiMAX && loose:
		weight = 4
	case s.Model != WiMAX:
	case s.options.OutageTime > 0 && (loose || s.randomTerms()):
		// Each replication calculates every outage afresh.
		weight = 4 + int(outageWork(s.mostInterferers(), false, false)/8)
	case loose || s.randomTerms():
		weight = 30 + 10*s.mostInterferers()
	case s.options.OutageTime == 0:
		weight = 3 + 2*s.mostInterferers()
	}
	p.Run.MaxEvents = max(1, p.Run.MaxEvents/int64(weight))
}

func (s *Settings) mostInterferers() (most int) {
	for _, distances := range s.options.Station.InterfererDistances {
		most = max(most, len(distances))
	}
	return most + len(s.options.Station.Interferers)
}

// outageWork returns roughly the work, in events, of calculating the outage of
// one direction of an 802.16 link.
func outageWork(interferers int, shadowing, spread bool) float64 {
	work := 100.0
	if interferers == 1 {
		work += 6e3
	} else if interferers > 1 {
		work += 6e4 + 2.5e4*float64(interferers)
	}
	switch {
	case interferers > 0 && spread:
		work += 3e6
	case shadowing && spread:
		work += 3e5
	case interferers > 0 && shadowing:
		work += 4e4
	}
	return work
}

// tooManyOutages says so if calculating the links' outages would pass the budget.
func tooManyOutages(p *study.Point) (why string) {
	s := Of(p)
	each := outageWork(s.mostInterferers(), s.options.Station.RandomShadowing, s.options.Station.RiceSpreadDB > 0)
	if s.Model == WiMAX && 2*float64(len(fadingLinks(p)))*each > float64(s.budget) {
		return "calculating so many 802.16 outages would pass run.max_events"
	}
	return ""
}
