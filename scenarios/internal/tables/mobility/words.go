package mobility

import "dessim.example/dessim.git/scenarios/internal/study"

func words(*study.Point) study.Words {
	return study.Words{Replayed: true, Phrases: map[string]study.Phrase{
		"mean_speed":   {Sentence: "In the long run the nodes move at {value} on average"},
		"point_speed":  {Sentence: "After {at} the nodes move at {value} on average"},
		"paused_share": {Sentence: "A node that moves is at rest {value} of the time"},
		"wall_share":   {Sentence: "A node that moves is near a wall {value} of the time"},
	}}
}
