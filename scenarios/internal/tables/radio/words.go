package radio

import "dessim.example/dessim.git/scenarios/internal/study"

func words(*study.Point) study.Words {
	return study.Words{Replayed: true, Phrases: map[string]study.Phrase{
		"connected":      {Sentence: "The chance that all nodes are connected is {value}", Opposite: "Chance of not being connected"},
		"k_connected":    {Sentence: "The chance that the nodes are {at}-connected is {value}", AxisTitle: "k: nodes that it takes to disconnect"},
		"isolated_nodes": {Sentence: "On average {value} nodes have no neighbour"},
		"mean_degree":    {Sentence: "A node has {value} neighbours on average"},
		"link_survival":  {Sentence: "{value} of the first links last for {at} or more"},
		"link_changes":   {Sentence: "Links come or go {value} times in one run"},
		"link_outage":    {Sentence: "The link that is out most is {of}, with a chance of {value}"},
	}}
}
