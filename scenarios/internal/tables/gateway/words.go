package gateway

import "dessim.example/dessim.git/scenarios/internal/study"

func words(p *study.Point) study.Words {
	offline := p.Yearly(", and is without it for {rest of a year} a year")
	return study.Words{Replayed: true, Judged: true, Phrases: map[string]study.Phrase{
		"served_share":           {Sentence: "The average user has service {value} of the time" + offline, Opposite: "Share of users not served"},
		"node_availability":      {Sentence: "The node served worst is {of}: it has service {value} of the time" + offline, Opposite: "Share of time without service"},
		"unserved_at_least":      {Sentence: "For {value} of the time, {at} or more terminals are unserved"},
		"node_failure_frequency": {Sentence: "The node that loses service most often is {of}: {value}"},
	}}
}
