package service

import (
	"slices"

	"dessim.example/dessim.git/scenarios/internal/study"
)

// windowMeasures are those that read [sla].
var windowMeasures = []string{"sla_breach", "downtime_cdf", "window_downtime"}

func review(p *study.Point) {
	if p.Root.Has("sla") && !p.Asks(func(m *study.Measure) bool { return slices.Contains(windowMeasures, m.Name) }) {
		p.Unused("[sla]", "it is for sla_breach, which needs max_downtime, and for downtime_cdf and window_downtime")
	}
}
