package history

import "dessim.example/dessim.git/scenarios/internal/schema"

var tables = []schema.Field{schema.Key("history", schema.Table(
	schema.Key("file", schema.Text, "A log of outages, changes of state or lives; or a pattern for several"),
	schema.Key("snapshots", schema.Text, "In place of file: a folder or pattern of dated network files"),
	schema.Key("from", schema.Date, "When observation began (the first record)"),
	schema.Key("to", schema.Date, "When observation ended (the last record)"),
	schema.Key("gaps", schema.List(schema.Tuple(schema.Date, schema.Date)), "Each [from, to] in which the monitor was not running"),
	schema.Key("built", schema.Map(schema.Date), "For each of some parts, when it came into service"),
	schema.Key("retired", schema.Map(schema.Date), "For each of some parts, when it left service"),
	schema.Key("by", schema.Text, "An attribute or column, each of whose values is a class"),
	schema.Key("time_zone", schema.Text, "That of the dates which name none, as in Europe/Berlin or +01:00 (UTC)"),
	schema.Key("date_order", schema.Words("dmy", "mdy"), "How to read a date such as 03/04/2026"),
	schema.Key("lag", schema.Duration, "How far apart the monitor may report the effects of one cause (5min, if times are dates)"),
	schema.Key("problems", schema.List(schema.Text), "Only the records whose description holds one of these are outages"),
	schema.Key("ignore", schema.List(schema.Name), "Names in the log that are no part of the network; * stands for any text"),
	schema.Key("mttf_factor", schema.Number, "Multiplies every fitted life, to ask what if (1)"),
	schema.Key("mttr_factor", schema.Number, "Multiplies every fitted repair (1)"),
	schema.Key("draw", schema.Number, "From 1: use that draw from the laws' likelihood, not the fitted laws (0)"),
), "Failure laws fitted to a log")}
