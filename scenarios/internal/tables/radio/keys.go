package radio

import (
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/scenarios/internal/schema"
)

var positionTable = schema.Table(
	schema.Key("x", schema.Number, "Metres east"),
	schema.Key("y", schema.Number, "Metres north"),
	schema.Key("lat", schema.Number, "Degrees north"),
	schema.Key("lon", schema.Number, "Degrees east"),
)

var table = schema.Table(
	schema.Key("model", schema.Words(radio.Disk, radio.Shadowing, radio.WiMAX, radio.Formula), "How distance decides a link"),
	schema.Key("range", schema.Number, "Metres; under shadowing, where a link works half the time"),
	schema.Key("psi", schema.Number, "The shadowing's deviation in dB over the path-loss exponent"),
	schema.Key("sigma_db", schema.Number, "The shadowing's deviation, in place of psi"),
	schema.Key("path_loss_exponent", schema.Number, "Goes with sigma_db"),
	schema.Key("availability", schema.Either(schema.Text, schema.Number), "An expression in the distance d: the chance that a link works"),
	schema.Key("outage_time", schema.Duration, "The mean length of an outage, which gives outages a clock"),
	schema.Key("count_fades", schema.Bool, "The measures of geometry use the links that work at each observation"),
	schema.Key("terrain", schema.Words("A", "B", "C"), "From hilly and wooded to flat with few trees"),
	schema.Key("season", schema.Words("summer", "winter"), "Whether the trees are in leaf"),
	schema.Key("frequency_mhz", schema.Number, "The carrier"),
	schema.Key("antenna_height", schema.Number, "Metres"),
	schema.Key("receiver_height", schema.Number, "Metres, of whichever end receives"),
	schema.Key("height_correction", schema.Words("terrain", "-10.8lg(h/2)", "-20lg(h/2)", "none"), "The path loss's term for that height"),
	schema.Key("power_dbm", schema.Number, "The transmitter's power"),
	schema.Key("gain_dbi", schema.Number, "Of the antenna at each end (0)"),
	schema.Key("beamwidth", schema.Number, "Degrees (360)"),
	schema.Key("sensitivity_dbm", schema.Number, "The least power that the receiver needs"),
	schema.Key("protection_db", schema.Number, "How far the signal must exceed the total interference"),
	schema.Key("interferers", schema.List(schema.Either(schema.Tuple(schema.Number, schema.Number), positionTable)), "Their positions"),
	schema.Key("random_shadowing", schema.Bool, "Draw the shadowing once for each direction and replication"),
	schema.Key("rice_spread_db", schema.Number, "The deviation of the Rice factor, drawn likewise"),
)

var tables = []schema.Field{schema.Key("radio", table, "Links from distances")}

// keysOf lists the keys that each model reads.
var keysOf = map[radio.Kind][]string{
	radio.Disk:      {"model", "range"},
	radio.Shadowing: {"model", "range", "psi", "sigma_db", "path_loss_exponent", "outage_time", "count_fades"},
	radio.Formula:   {"model", "range", "availability", "outage_time", "count_fades"},
	radio.WiMAX: {
		"model", "terrain", "season", "frequency_mhz", "antenna_height", "receiver_height", "height_correction", "power_dbm", "gain_dbi", "beamwidth",
		"sensitivity_dbm", "protection_db", "interferers", "random_shadowing", "rice_spread_db", "outage_time", "count_fades",
	},
}
