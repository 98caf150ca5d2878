package service

import (
	"dessim.example/dessim.git/scenarios/internal/schema"
)

var tables = []schema.Field{schema.Key("sla", schema.Table(
	schema.Key("window", schema.Duration, "The stretch of time that is looked at"),
	schema.Key("max_downtime", schema.Duration, "The most downtime in it that is not a breach"),
	schema.Key("start", schema.Duration, "When the window begins (0)"),
	schema.Key("exclude_maintenance", schema.Bool, "Downtime that only maintenance causes does not count"),
), "A limit on downtime")}
