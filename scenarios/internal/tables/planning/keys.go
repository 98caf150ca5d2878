package planning

import (
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

var mapTable = schema.Table(
	schema.Key("cells", schema.Number, "Along the longer side of the field (24)"),
)

var optionTable = schema.Table(
	schema.Key("name", schema.Name, "What the plan calls it"),
	schema.Key("cost", schema.Number, "What it costs"),
	schema.Key("set", schema.Map(schema.Any), "The dotted keys that it changes, with their new values"),
)

var tables = []schema.Field{schema.Key("plan", schema.Table(
	schema.Key("objective", schema.Measure, "The measure to make best"),
	schema.Key("at", schema.Duration, "The objective's row, if it is a curve"),
	schema.Key("of", schema.Name, "The objective's row, if it has one for each part"),
	schema.Key("candidates", topology.SomeNodes, "Nodes that are absent until chosen"),
	schema.Key("candidate_links", topology.SomeLinks, "Links that are absent until chosen"),
	schema.Key("options", schema.List(optionTable), "Other changes, judged beside the candidates"),
	schema.Key("steps", schema.Number, "Stop the order after this many steps; 0 gives only each choice alone"),
	schema.Key("built", schema.Number, "How many candidates are there already (0)"),
	schema.Key("budget", schema.Number, "The most that the choice may cost"),
	schema.Key("vary", schema.Map(schema.Any), "In place of candidates: [low, high] for each of some dotted keys"),
	schema.Key("map", schema.Either(schema.Bool, mapTable), "Map the gain of the node whose position varies"),
), "What to add or tune")}
