package mission

import "dessim.example/dessim.git/scenarios/internal/study"

// A run of the world is no mission: its terminals need not even start within reach.
func words(*study.Point) study.Words {
	return study.Words{Phrases: map[string]study.Phrase{
		reliability:     {Sentence: "{value} of missions succeed", Opposite: "Share of missions that fail"},
		failure:         {Sentence: "The commonest cause of failure is “{of}”, which ends {value} of missions"},
		meanDelay:       {Sentence: "A mission that succeeds takes {value} on average"},
		delayCDF:        {Sentence: "{value} of the missions that succeed are done within {at}", Opposite: "Share of missions that take longer"},
		delayQuantile:   {Sentence: "{at} of the missions that succeed are done within {value}", AxisTitle: "share of successful missions"},
		meanHops:        {Sentence: "The mean number of hops on a mission's path is {value}"},
		distancePerHop:  {Sentence: "One hop takes a packet {value} towards its target"},
		pathProbability: {Sentence: "The chance that the terminals start within reach is {value}"},
	}}
}
