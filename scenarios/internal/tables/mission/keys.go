package mission

import (
	"dessim.example/dessim.git/scenarios/internal/schema"
)

var tables = []schema.Field{schema.Key("mission", schema.Table(
	schema.Key("packets", schema.Number, "How many are sent, one after another"),
	schema.Key("hop_time", schema.Duration, "One slot: the time for a packet to cross one link"),
	schema.Key("reservation", schema.Duration, "How long the path is held"),
	schema.Key("start", schema.Duration, "When the path is chosen (0)"),
	schema.Key("max_hops", schema.Number, "The longest path that a mission accepts"),
	schema.Key("transmit_probability", schema.Number, "The chance that a node off the path transmits in a slot"),
	schema.Key("path_loss_exponent", schema.Number, "Power falls as this power of distance"),
	schema.Key("sir_threshold", schema.Number, "The least ratio of signal to interference that gets through; not in decibels"),
	schema.Key("assumptions", schema.Words("physical", "analytic"), "Simulate the real geometry, or what the formula assumes"),
	schema.Key("hop_law", schema.Words("shortest", "walks"), "The formula's law of the hop count"),
	schema.Key("fractiles", schema.List(schema.Number), "Where mission_delay_quantile is read"),
), "A multi-hop transfer with a deadline")}
