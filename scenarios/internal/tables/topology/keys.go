package topology

import "dessim.example/dessim.git/scenarios/internal/schema"

var attributes = schema.Map(schema.Either(schema.Scalar, schema.List(schema.Scalar)))

// The shapes of what [Source.Nodes] and [Source.Links] read.
var (
	SomeNodes = schema.Either(schema.List(schema.Name), attributes)
	SomeLinks = schema.Either(schema.List(schema.Either(schema.Name, schema.Tuple(schema.Name, schema.Name))), attributes)
)

// Dist is the shape of a distribution.
var Dist = schema.Table(
	schema.Key("dist", schema.Words("exponential", "weibull", "lognormal", "gamma", "uniform", "fixed", "empirical"), "The family"),
	schema.Key("mean", schema.Duration, "The mean"),
	schema.Key("shape", schema.Number, "Of a Weibull or gamma law"),
	schema.Key("scale", schema.Duration, "Of a Weibull law, in place of its mean"),
	schema.Key("sigma", schema.Number, "Of a lognormal law: the deviation of the logarithm"),
	schema.Key("min", schema.Duration, "Of a uniform law"),
	schema.Key("max", schema.Duration, "Of a uniform law"),
	schema.Key("value", schema.Duration, "Of a fixed time"),
	schema.Key("file", schema.Text, "Of an empirical law: a list of times, all equally likely"),
)

// Law is the shape of a failure law, which any node or link may carry.
var Law = fileLaw.With(
	schema.Key("coverage", schema.Number, "The chance that a failure is handled (1); otherwise the network is down until its repair"),
	schema.Key("priority", schema.Number, "A free crew takes the waiting job with the highest (0)"),
	schema.Key("repair", schema.Words("perfect", "minimal"), "Whether a repair makes the part new, or leaves it as old as it was"),
	schema.Key("installed", schema.Date, "The date from which its age counts, up to failure.today"),
)

// fileLaw is what a file's attributes may say of a law. Words as common as
// "priority" stay plain attributes there, for rules to match.
var fileLaw = schema.Table(
	schema.Key("failure_rate", schema.Number, "Failures per time unit, at exponential intervals"),
	schema.Key("repair_rate", schema.Number, "Repairs per time unit, at exponential intervals"),
	schema.Key("mttf", schema.Duration, "The mean of an exponential life"),
	schema.Key("mttr", schema.Duration, "The mean of an exponential repair"),
	schema.Key("lifetime", Dist, "The distribution of a life"),
	schema.Key("repair_time", Dist, "The distribution of a repair"),
	schema.Key("availability", schema.Number, "The chance of being up, with no clock"),
	schema.Key("unavailability", schema.Number, "The chance of being down, with no clock"),
	schema.Key("age", schema.Duration, "How long the part has worked at time 0"),
)

// LawKeys are the keys of [Law] that a file's attributes may give.
var LawKeys = schema.Names(fileLaw.Fields())

var nodeTable = schema.Table(
	schema.Key("id", schema.Name, "What the node is called"),
	schema.Key("label", schema.Name, "Another name for it"),
	schema.Key("x", schema.Number, "Metres east"),
	schema.Key("y", schema.Number, "Metres north"),
	schema.Key("lat", schema.Number, "Degrees north"),
	schema.Key("lon", schema.Number, "Degrees east"),
	schema.Key("weight", schema.Number, "The users that it stands for (1)"),
	schema.Key("new", schema.Bool, "It is meant to be missing from the network's file"),
	schema.Key("tags", schema.Map(schema.Scalar), "Attributes for rules to match"),
	schema.Key("cost", schema.Number, "What it costs as a plan's candidate"),
	schema.Key("interferer_distances", schema.List(schema.Number), "Metres to each 802.16 interferer"),
).With(Law.Fields()...)

var linkTable = schema.Table(
	schema.Key("id", schema.Name, "What the link is called; that of a file's link amends it"),
	schema.Key("from", schema.Name, "One end"),
	schema.Key("to", schema.Name, "The other end"),
	schema.Key("directed", schema.Bool, "It works only from from to to"),
	schema.Key("capacity", schema.Number, "What it carries, for min_flow and [demands]"),
	schema.Key("tags", schema.Map(schema.Scalar), "Attributes for rules to match"),
	schema.Key("cost", schema.Number, "What it costs as a plan's candidate"),
	schema.Key("shadow_db", schema.Tuple(schema.Number, schema.Number), "802.16 shadowing, out and back"),
).With(Law.Fields()...)

var exclusions = schema.Table(
	schema.Key("links", SomeLinks, "Links to leave out"),
	schema.Key("nodes", SomeNodes, "Nodes to leave out, with their links"),
)

var tables = []schema.Field{schema.Key("network", schema.Table(
	schema.Key("links", schema.List(schema.Either(schema.Tuple(schema.Name, schema.Name), linkTable)), "Pairs of nodes, or tables; a repeated pair is a parallel link"),
	schema.Key("nodes", schema.List(schema.Either(schema.Name, nodeTable)), "Ids, or tables; the ends of links need not be listed"),
	schema.Key("file", schema.Text, "A network file, in any format that dessim reads"),
	schema.Key("node_file", schema.Text, "A table of the nodes' attributes"),
	schema.Key("parallel", schema.Words("keep", "merge"), "Whether a file's repeated pairs are parallel links or one"),
	schema.Key("grid", schema.Tuple(schema.Number, schema.Number), "A generated grid: [rows, columns]"),
	schema.Key("complete", schema.Number, "A generated network of this many nodes, all linked"),
	schema.Key("area", schema.Tuple(schema.Number, schema.Number), "The field in metres: [width, height]"),
	schema.Key("torus", schema.Bool, "Distances are taken the shorter way round the field"),
	schema.Key("random_nodes", schema.Number, "How many nodes are placed uniformly in the field"),
	schema.Key("placement_seed", schema.Number, "Fixes one layout of the random nodes"),
	schema.Key("terminals", schema.Either(SomeNodes, schema.Words("all")), "The nodes that must be served"),
	schema.Key("gateways", SomeNodes, "The nodes from which service comes"),
	schema.Key("directed", schema.Bool, "Links work only from from to to"),
	schema.Key("offline", schema.Words("drop", "keep"), "What becomes of nodes that the file marks as offline"),
	schema.Key("implied_uplinks", schema.Bool, "Link a meshviewer node to the gateway that it names"),
	schema.Key("exclude", exclusions, "Parts to leave out"),
	schema.Key("coordinates", schema.Words("metres", "degrees", "meters"), "What x and y are"),
	schema.Key("max_hops", schema.Number, "A terminal is served only over at most this many links"),
	schema.Key("min_flow", schema.Number, "A terminal is served only if this much can flow to it"),
	schema.Key("at_least", schema.Number, "The network is up while this many terminals are served"),
	schema.Key("at_least_share", schema.Number, "The network is up while this share of the terminals' weight is served"),
), "Nodes, links, terminals and gateways")}
