package uncertainty

import "dessim.example/dessim.git/scenarios/internal/schema"

var tables = []schema.Field{schema.Key("uncertainty", schema.Table(
	schema.Key("factors", schema.Map(schema.Any), "For each of some dotted keys, how many times more or less than stated it may be"),
	schema.Key("history", schema.Bool, "Also draw the fitted laws from their likelihood"),
	schema.Key("draws", schema.Number, "How many draws of the inputs (200)"),
), "Inputs that are guessed or fitted")}
