package study

import (
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/schema"
)

// Shape declares a whole scenario: the frame's keys and the models' tables.
func Shape(models []Model) *schema.Shape {
	var tables []schema.Field
	for _, model := range models {
		tables = append(tables, model.Tables...)
	}
	return frame.With(tables...)
}

var frame = schema.Table(
	schema.Key("format", schema.Number, "The version of this format: 1"),
	schema.Key("title", schema.Text, "Shown with the results"),
	schema.Key("seed", schema.Number, "A whole number, 0 or more (1)"),
	schema.Key("time_unit", config.TimeUnits, "The unit of bare durations, rates and results"),
	schema.Key("measures", schema.List(schema.Measure), "What to find; dessim measures defines them"),
	schema.Key("paper", schema.Text, "The paper that the scenario reproduces"),
	schema.Key("published", schema.List(publishedTable), "Values from that paper, to show beside the rows"),
	schema.Key("run", runTable, "Method, effort and budgets"),
	schema.Key("parameters", schema.Map(schema.Duration), `Named numbers for expressions such as "=2*mu"`),
	schema.Key("sweep", schema.Map(schema.Any), "For each dotted key, a list or a range of values to try"),
	schema.Key("checks", schema.List(checkTable), "Formulas or predictions of your own, to be judged"),
	schema.Key("accept", schema.List(schema.Words(codes...)), "Warnings that you have seen, to leave out"),
)

var runTable = schema.Table(
	schema.Key("method", schema.Words("both", "simulate", "analytic"), "Which sides answer"),
	schema.Key("precision", schema.Number, "Stop when each interval's half-width is this share of its value (0.01)"),
	schema.Key("replications", schema.Number, "A fixed effort, in place of precision"),
	schema.Key("horizon", schema.Duration, "A replication's length"),
	schema.Key("warmup", schema.Duration, "Time discarded before a long-run measure is watched"),
	schema.Key("start", schema.Words("all-up", "stationary"), `"stationary" starts the measures from all-up in the long run instead`),
	schema.Key("confidence", schema.Number, "The level of the intervals (0.95)"),
	schema.Key("times", schema.Either(schema.List(schema.Duration), schema.Range), "Where curves over time are read"),
	schema.Key("max_events", schema.Number, "The simulation's budget for each point"),
	schema.Key("memory", schema.Either(schema.Number, schema.Text), `The analytic side's budget, such as "512MiB"`),
	schema.Key("rare_events", schema.Words("auto", "on", "off"), "Whether rare outages are forced and weighted"),
	schema.Key("clocks", schema.Words("auto", "per-part"), `"per-part" gives each part its own clock and random stream`),
	schema.Key("tolerance", schema.Number, "The widest interval that may count as agreement (0.05)"),
)

var checkTable = schema.Table(
	schema.Key("name", schema.Name, "Shown with the verdict"),
	schema.Key("measure", schema.Measure, "The measure that the claim is about"),
	schema.Key("formula", schema.Either(schema.Text, schema.Number), "An expression in the parameters, and in t for a curve"),
	schema.Key("file", schema.Text, "A table of predictions, in place of a formula"),
	schema.Key("within", schema.Number, "The relative error that the claim is allowed"),
	schema.Key("scale", schema.Words("value", "smaller"), `"smaller" takes within of the smaller of p and 1 − p`),
	schema.Key("decimals", schema.Number, "The claim was rounded to this many decimals"),
	schema.Key("of", schema.Name, "The one node or link that the claim is about"),
)

var publishedTable = schema.Table(
	schema.Key("measure", schema.Measure, "The measure"),
	schema.Key("at", schema.Duration, "The abscissa of a curve's row"),
	schema.Key("of", schema.Name, "The node or link of the row"),
	schema.Key("point", schema.Map(schema.Any), "Dotted keys and values that pick a point of the sweep"),
	schema.Key("value", schema.Number, "The value as published"),
	schema.Key("source", schema.Text, "Where in the paper it stands"),
	schema.Key("note", schema.Text, "A remark to show with it"),
)
