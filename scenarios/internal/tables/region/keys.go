package region

import (
	"dessim.example/dessim.git/scenarios/internal/schema"
)

var (
	radiusShape = schema.Either(schema.Number, schema.Tuple(schema.Number, schema.Number))
	abscissae   = schema.Either(schema.List(schema.Number), schema.Range)
)

var mapTable = schema.Table(
	schema.Key("radius", radiusShape, "In place of region.radius"),
	schema.Key("cells", schema.Number, "Along the longer side of the field (24)"),
	schema.Key("strikes", schema.Number, "At each epicentre (200)"),
)

var regionTable = schema.Table(
	schema.Key("law", schema.Words("linear", "disc", "rings"), "How the chance of failure falls with distance"),
	schema.Key("rings", schema.Either(schema.Number, schema.List(schema.Tuple(schema.Number, schema.Number))), "How many, or [edge, probability] for each"),
	schema.Key("radius", radiusShape, "Metres, or [min, max]"),
	schema.Key("radii", abscissae, "Where epfd is read"),
	schema.Key("fractiles", abscissae, "Where pfrs is read"),
	schema.Key("rate", schema.Number, "Strikes per time unit; without it, one strike outside time"),
	schema.Key("mttr", schema.Duration, "How long a strike holds its victims down, on average"),
	schema.Key("map", schema.Either(schema.Bool, mapTable), "Map where a strike hurts most"),
)

var demandsTable = schema.Table(
	schema.Key("capacity", schema.Number, "Of links without their own, in each direction"),
	schema.Key("list", schema.List(schema.Tuple(schema.Name, schema.Name, schema.Number)), "[from, to, amount] for each, routed in this order"),
	schema.Key("share", schema.Number, "In place of a list: this share of all ordered pairs, one unit each"),
	schema.Key("sets", schema.Number, "How many random demand sets are drawn"),
)

var tables = []schema.Field{
	schema.Key("region", regionTable, "Disasters that strike an area"),
	schema.Key("demands", demandsTable, "The traffic that the network should carry"),
}
