package mobility

import (
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// contacts is the model of a trace that has links and no positions.
const contacts = "contacts"

var tables = []schema.Field{schema.Key("mobility", schema.Table(
	schema.Key("model", schema.Words(mobility.Waypoint, mobility.Direction, mobility.Trace, contacts), "How nodes move"),
	schema.Key("speed", schema.Either(schema.Number, schema.Tuple(schema.Number, schema.Number)), "Metres per second, or [min, max]"),
	schema.Key("pause", schema.Duration, "The rest after each leg (0)"),
	schema.Key("wall", schema.Words(mobility.Reflect, mobility.Cosine, mobility.Uniform, mobility.Wrap), "What random direction does at an edge"),
	schema.Key("fixed", topology.SomeNodes, "Nodes that stay"),
	schema.Key("file", schema.Text, "A trace of movement or of contacts"),
	schema.Key("dimensions", schema.Number, "2 or 3, for a BonnMotion file"),
	schema.Key("start", schema.Words("stationary", "placed"), "Nodes start in the long run, or at their positions"),
	schema.Key("activity", schema.Text, "SUMO's file of when each node enters and leaves"),
	schema.Key("origin", schema.Duration, "The time in a trace of contacts that is time 0"),
), "Moving nodes")}
