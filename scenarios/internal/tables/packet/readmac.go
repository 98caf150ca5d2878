package packet

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// whole reads a whole number, whose range the model checks.
func whole(v config.Value) int { return v.IntIn(math.MinInt, math.MaxInt) }

func readMAC(p *study.Point, t config.Value, variant packet.Variant) packet.MAC {
	t.Keys()
	c := packet.DefaultMAC()
	c.Bitrate = t.Get("bitrate").In("b/s").Or(c.Bitrate).Positive()
	c.Slot = readGap(t.Get("slot"), c.Slot)
	c.SIFS = readGap(t.Get("sifs"), c.SIFS)
	c.CWMin = whole(t.Get("cw_min").Or(c.CWMin))
	c.CWMax = whole(t.Get("cw_max").Or(max(c.CWMax, c.CWMin)))
	c.RetryLimit = whole(t.Get("retry_limit").Or(c.RetryLimit))
	if t.Has("retry_limit") {
		c.LongRetryLimit = c.RetryLimit
	}
	c.LongRetryLimit = whole(t.Get("long_retry_limit").Or(c.LongRetryLimit))
	c.RTS = t.Get("rts").Bool()
	c.Queue = whole(t.Get("queue").Or(c.Queue))
	if t.Get("reception").Choice() == "sinr" {
		c.SINR = readSINR(p, t, variant)
	} else {
		t.Refuse(`without reception = "sinr"`, schema.Names(sinrKeys)...)
	}
	return c
}

// usualExponent is a path loss between that of free space and that over flat ground.
const usualExponent = 3

// usualCaptureDB is ns-2's capture threshold, and that at which ns-3 detects a preamble.
var usualCaptureDB = map[packet.Variant]float64{packet.Standard: 10, packet.NS3: 4}

func readSINR(p *study.Point, t config.Value, variant packet.Variant) *packet.SINR {
	radio := cmp.Or(study.Get[study.Radio](p), &study.Radio{})
	s := &packet.SINR{
		Range: radio.Range, Positioned: p.ChangesPositions(),
		SenseRange:       t.Get("sense_range").In("m").Or(radio.Range).Float(),
		PathLossExponent: t.Get("path_loss_exponent").Or(cmp.Or(radio.PathLossExponent, usualExponent)).Float(),
		CaptureDB:        t.Get("capture_db").In("dB").Or(usualCaptureDB[variant]).Float(),
		Rayleigh:         t.Get("fading").Choice() == "rayleigh",
	}
	s.ShadowingDB = radio.Psi * s.PathLossExponent
	if radio.OwnInterference {
		t.Get("reception").Invalid("would count interference again, which this radio's outages include", `use the "disk" or "shadowing" radio, or reception = "graph"`)
	}
	if radio.PathLossExponent != 0 && radio.PathLossExponent != s.PathLossExponent {
		t.Get("path_loss_exponent").Invalid(fmt.Sprintf("differs from the radio's, which is %g", radio.PathLossExponent), "leave it out")
	}
	return s
}

// readGap reads a slot or an interframe space.
func readGap(v config.Value, standard time.Duration) time.Duration {
	if !v.Present() {
		return standard
	}
	seconds := min(v.PositiveDuration()*v.Seconds(), time.Hour.Seconds())
	return time.Duration(math.Round(seconds * float64(time.Second)))
}
