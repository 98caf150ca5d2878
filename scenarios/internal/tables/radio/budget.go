package radio

import (
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// The costs in this file are rough times, in plain failures and repairs. They
// only set how soon a budget of events runs out.

// leastBudget is the work, of a few seconds, that calculated outages may take
// however small run.max_events is.
const leastBudget = 100_000_000

// contactCost is the [study.Traits] EventCost where links come and go.
const contactCost = 4

// fadeCost returns the [study.Traits] EventCost where links fade.
func (s *settings) fadeCost(loose bool) int64 {
	interferers, redrawn := s.mostInterferers(), loose || s.randomTerms()
	switch {
	case s.Model != radio.WiMAX && loose:
		return 12 + int64(s.formulaSteps)
	case s.Model != radio.WiMAX:
	case redrawn && s.options.OutageTime > 0: // each replication calculates every outage afresh
		return 4 + int64(outageWork(interferers, false, false)/8)
	case redrawn:
		return 30 + 10*int64(interferers)
	case s.options.OutageTime == 0:
		return 3 + 2*int64(interferers)
	}
	return 1
}

func (s *settings) mostInterferers() (most int) {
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
	s := settingsOf(p)
	each := outageWork(s.mostInterferers(), s.options.Station.RandomShadowing, s.options.Station.RiceSpreadDB > 0)
	if s.Model == radio.WiMAX && 2*float64(len(fadingLinks(p)))*each > float64(s.budget) {
		return "calculating so many 802.16 outages would pass run.max_events"
	}
	return ""
}
