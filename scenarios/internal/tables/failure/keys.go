package failure

import (
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

var ruleTable = schema.Table(
	schema.Key("name", schema.Name, "What --set calls it"),
	schema.Key("nodes", topology.SomeNodes, "Its nodes: a list, or attributes to match"),
	schema.Key("links", topology.SomeLinks, "Its links: a list, or attributes to match"),
).With(topology.Law.Fields()...)

var groupTable = ruleTable.With(
	schema.Key("holdup", schema.Duration, "A battery: the members go down once the group has been down this long"),
)

var standbyTable = schema.Table(
	schema.Key("name", schema.Name, "What --set calls it"),
	schema.Key("nodes", topology.SomeNodes, "Its nodes, in the order in which they are used"),
	schema.Key("links", topology.SomeLinks, "Its links, in the order in which they are used"),
	schema.Key("active", schema.Number, "How many members are in use (1)"),
	schema.Key("dormant", schema.Number, "How fast a spare ages: 0 (the default) is cold standby and 1 is hot"),
)

var maintenanceTable = schema.Table(
	schema.Key("name", schema.Name, "What --set and the results call it"),
	schema.Key("links", topology.SomeLinks, "Its links, in the order in which they are staggered"),
	schema.Key("nodes", topology.SomeNodes, "Its nodes, which come after the links"),
	schema.Key("every", schema.Duration, "The period"),
	schema.Key("duration", schema.Duration, "How long each member is unusable"),
	schema.Key("first", schema.Duration, "When it first begins; by default after one period"),
	schema.Key("stagger", schema.Duration, "The delay from one member to the next (0)"),
	schema.Key("renew", schema.Bool, "Each member ends it working and new"),
)

var tables = []schema.Field{schema.Key("failure", schema.Table(
	schema.Key("links", topology.Law, "The default law of links"),
	schema.Key("nodes", topology.Law, "The default law of nodes"),
	schema.Key("rules", schema.List(ruleTable), "Laws for some parts"),
	schema.Key("groups", schema.List(groupTable), "Shared risks, whose members are unusable while they are down"),
	schema.Key("crews", schema.Number, "How many parts can be under repair at once"),
	schema.Key("travel_time", schema.Either(schema.Duration, topology.Dist), "A duration or a distribution, spent before each repair"),
	schema.Key("standby", schema.List(standbyTable), "Sets of links or nodes of which some are spares"),
	schema.Key("maintenance", schema.List(maintenanceTable), "Schedules of planned outages"),
	schema.Key("today", schema.Date, "The date of time 0, from which installed dates give ages"),
), "How parts fail and are repaired")}
