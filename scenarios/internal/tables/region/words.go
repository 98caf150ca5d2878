package region

import "dessim.example/dessim.git/scenarios/internal/study"

func words(p *study.Point) study.Words {
	// A single strike is outside time, and so in no run of the world.
	h := study.Get[hazard](p)
	single := h != nil && h.Rate == 0
	when := "In the long run"
	if single {
		when = "After a strike"
	}
	return study.Words{Replayed: !single, Phrases: map[string]study.Phrase{
		"flow_delivered":  {Sentence: when + ", {value} of the traffic is still delivered on average"},
		"rfs":             {Sentence: when + ", the chance of delivering at least {at} of the traffic is {value}", Opposite: "Chance of delivering less"},
		"pfrs":            {Sentence: "In the worst {at} of cases, at most {value} of the traffic is delivered", AxisTitle: "share of cases, the worst first"},
		"epfd":            {Sentence: "A strike with a radius of {at} leaves {value} of the traffic on average", AxisTitle: "radius of the strike"},
		"hit_probability": {Sentence: "The most exposed node is {of}: {value} of strikes bring it down"},
	}}
}
