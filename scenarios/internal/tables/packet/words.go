package packet

import "dessim.example/dessim.git/scenarios/internal/study"

func words(p *study.Point) study.Words {
	judged := p.Asks(func(m *study.Measure) bool { return m.Name == "availability_under_load" })
	// Under load, links fail by frames that a replay does not have.
	return study.Words{Replayed: !judged, Judged: judged, Phrases: map[string]study.Phrase{
		"delivery_ratio":          {Sentence: "{value} of packets are delivered", Opposite: "Share of packets not delivered"},
		"packet_delay":            {Sentence: "A packet that is delivered takes {value} on average"},
		"packet_hops":             {Sentence: "A packet that is delivered takes {value} hops on average"},
		"throughput":              {Sentence: "All flows together deliver {value}"},
		"collision_probability":   {Sentence: "{value} of the attempts to send a frame end in a collision"},
		"control_packets":         {Sentence: "Routing sends {value} messages in one run"},
		"frame_loss":              {Sentence: "The link that loses most is {of}: {value} of its attempts fail"},
		"control_overhead":        {Sentence: "Routing sends {value} messages for each packet delivered"},
		"drops_by_cause":          {Sentence: "The commonest cause of loss is “{of}”, which takes {value} of packets"},
		"delivery_by_flow":        {Sentence: "The flow served worst is {of}: {value} of its packets are delivered"},
		"availability_under_load": {Sentence: "Under this load, the chance that the network is up is {value}", Opposite: "Unavailability under load"},
	}}
}
