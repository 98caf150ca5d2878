package packet

import (
	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/scenarios/internal/schema"
)

var flowTable = schema.Table(
	schema.Key("name", schema.Name, "For result rows and --set"),
	schema.Key("from", schema.Name, "The source"),
	schema.Key("to", schema.Name, "The destination"),
	schema.Key("bytes", schema.Number, "The payload of each packet"),
	schema.Key("interval", schema.Duration, "The time between packets"),
	schema.Key("start", schema.Duration, "When the first is made (0)"),
	schema.Key("packets", schema.Number, "How many intervals the flow lasts"),
	schema.Key("saturated", schema.Bool, "In place of interval: the next packet is made as the last leaves"),
)

var trafficTable = schema.Table(
	schema.Key("routing", schema.Words(packet.AODV, packet.ShortestPath, packet.Direct), "How packets find their way"),
	schema.Key("hello", schema.Either(schema.Bool, schema.Words("always")), "Whether nodes on an active route, or all, send AODV's hellos"),
	schema.Key("local_repair", schema.Bool, "The node upstream of a break seeks a way round"),
	schema.Key("variant", schema.Words(packet.Standard, packet.NS3), "Follow the standards, or behave as ns-3 does"),
	schema.Key("flows", schema.List(flowTable), "Who sends what to whom"),
)

var sinrKeys = []schema.Field{
	schema.Key("path_loss_exponent", schema.Number, "Power falls as this power of distance"),
	schema.Key("capture_db", schema.Number, "A frame survives while it exceeds the sum of all others by this much"),
	schema.Key("sense_range", schema.Number, "Metres at which one sender keeps the medium busy"),
	schema.Key("fading", schema.Words("none", "rayleigh"), "Drawn for each frame at each node"),
}

var macTable = schema.Table(
	schema.Key("bitrate", schema.Number, "Bits per second of unicast data (2e6)"),
	schema.Key("slot", schema.Duration, `A back-off slot ("20us")`),
	schema.Key("sifs", schema.Duration, `The short interframe space ("10us")`),
	schema.Key("cw_min", schema.Number, "The first contention window (31)"),
	schema.Key("cw_max", schema.Number, "The largest contention window (1023)"),
	schema.Key("retry_limit", schema.Number, "Attempts at a frame, the first included (7)"),
	schema.Key("long_retry_limit", schema.Number, "With rts, attempts at the data that follow a CTS"),
	schema.Key("rts", schema.Bool, "RTS/CTS before every unicast frame"),
	schema.Key("queue", schema.Number, "Packets that may wait at a node (50)"),
	schema.Key("reception", schema.Words("graph", "sinr"), "Any overlap spoils a frame, or its power decides"),
).With(sinrKeys...)

var tables = []schema.Field{
	schema.Key("traffic", trafficTable, "Flows of packets, and their routing"),
	schema.Key("mac", macTable, "The CSMA/CA medium access of [traffic]"),
}
