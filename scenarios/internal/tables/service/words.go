package service

import (
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/internal/study"
)

func words(p *study.Point) study.Words {
	up, down := "The chance that the network is up is {value}", "The chance that the network is down is {value}"
	if p.Traits().Clock {
		up = "The network is up {value} of the time" + p.Yearly(", and down for {rest of a year} a year")
		down = "The network is down {value} of the time" + p.Yearly(", which is {share of a year} a year")
	}
	phrases := map[string]study.Phrase{
		"availability":          {Sentence: up, Opposite: "Unavailability"},
		"unavailability":        {Sentence: down},
		"failure_frequency":     {Sentence: "The network goes down {value}"},
		"mtbf":                  {Sentence: "On average an outage begins every {value}"},
		"mean_up_time":          {Sentence: "Between outages the network stays up for {value} on average"},
		"mean_down_time":        {Sentence: "An outage lasts {value} on average"},
		"outage_cdf":            {Sentence: "{value} of outages are over within {at}", Opposite: "Share of outages that are longer"},
		"mtff":                  {Sentence: "On average the network first fails after {value}"},
		"reliability":           {Sentence: "The chance of getting through the first {at} with no outage is {value}", Opposite: "Chance of having failed"},
		"point_availability":    {Sentence: "After {at}, the chance that the network is up is {value}", Opposite: "Chance of being down"},
		"interval_availability": {Sentence: "Over the first {at}, the network is up {value} of the time on average", Opposite: "Mean share of time down"},
		"cut_count":             {Sentence: "Ways in which exactly {at} of the parts can fail and leave the network down: {value}", AxisTitle: "parts failed"},
	}
	if sla := study.Get[slaTerms](p); sla != nil {
		unit := p.Root.TimeUnit()
		windows, limit := "windows of "+report.Stated(sla.window, unit), report.Stated(sla.maxDowntime, unit)
		if windows == "windows of 1 year" {
			windows = "years"
		}
		curve := study.Phrase{Sentence: "Downtime stays within {at} in {value} of " + windows, Opposite: "Chance of more downtime"}
		if p.Root.Get("sla").Has("max_downtime") {
			curve.Limit, curve.LimitName = sla.maxDowntime, "the limit, "+limit
		}
		phrases["downtime_cdf"] = curve
		phrases["sla_breach"] = study.Phrase{Sentence: "Downtime breaks the " + limit + " limit in {value} of " + windows}
		phrases["window_downtime"] = study.Phrase{Sentence: "In a window of " + report.Stated(sla.window, unit) + " the network is down for {value} on average"}
	}
	return study.Words{Phrases: phrases, Replayed: true, Judged: true}
}
