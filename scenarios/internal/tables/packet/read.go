package packet

import (
	"cmp"
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/mac"
	"dessim.example/dessim.git/internal/routing"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/radio"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// settings is a point's [traffic] and [mac].
type settings struct {
	routing.Config
	flows       []flow
	nodes       int
	unitSeconds float64
}

const (
	// maxBytes is the most that one UDP datagram holds.
	maxBytes = 65_507
	// minBitrate catches a rate that was meant in Mb/s.
	minBitrate = 100
	maxWindow  = 1<<20 - 1
	maxQueue   = 1_000_000
	endless    = math.MaxInt64
)

func read(p *study.Point) {
	t := p.Root.Get("traffic").Keys("routing", "hello", "flows")
	if !t.Present() {
		if table := p.Root.Get("mac"); table.Present() {
			table.Fail("[mac] means nothing without [traffic]", "add flows to [traffic], or remove [mac]")
		}
		return
	}
	s := &settings{nodes: len(p.Network.Nodes), unitSeconds: t.Seconds()}
	s.Protocol = t.Get("routing").Choice(routing.AODV, routing.ShortestPath, routing.Direct)
	if s.Protocol != routing.AODV {
		t.Refuse(fmt.Sprintf("with routing = %q", s.Protocol), "hello")
	}
	s.Hello = readHello(t.Get("hello"))
	s.MAC = readMAC(p.Root.Get("mac"))
	s.readFlows(p, t.Need("flows"))
	if t.Err() != nil {
		return
	}
	if r := radio.Of(p); r.Model == radio.Shadowing || r.Model == radio.WiMAX {
		// Fading links exist far beyond the range, where they hardly ever work.
		s.Eligible, s.Drifts = r.InRange, s.Protocol == routing.ShortestPath && mobility.Of(p).Moving() > 0
	}
	p.UseChannel(t, study.ChannelUser{Name: "[traffic]", Frames: true})
	study.Put(p, s)
	p.Activities = append(p.Activities, func(w *world.World) world.Process {
		_, end := s.span(p.Run)
		return newTraffic(w, s, 0, min(cmp.Or(end, mac.MaxTick), mac.MaxTick))
	})
	// Left to the default measures, a refusal would drop them all in silence.
	if refusal := runnable(p); refusal != nil && !p.Root.Has("measures") {
		t.Fail("[traffic] "+refusal.Problem, refusal.Remedy)
	}
}

func readHello(v config.Value) routing.HelloMode {
	switch word := v.Or(true).Word(); word {
	case "always":
		return routing.HelloAlways
	case "true", "false":
		if !v.Or(true).Bool() {
			return routing.HelloNever
		}
	default:
		v.Invalid("is not known", `write true, false or "always"`)
	}
	return routing.HelloActive
}

func readMAC(t config.Value) mac.Config {
	t.Keys("bitrate", "slot", "sifs", "cw_min", "cw_max", "retry_limit", "rts", "queue")
	c := mac.Default
	c.Bitrate = t.Get("bitrate").Or(c.Bitrate).Positive()
	if c.Bitrate < minBitrate {
		t.Get("bitrate").Invalid(fmt.Sprintf("is under %d bits per second", minBitrate), "for 2 Mb/s, write 2e6")
	}
	c.Slot, c.SIFS = readGap(t.Get("slot"), c.Slot), readGap(t.Get("sifs"), c.SIFS)
	c.CWMin = t.Get("cw_min").Or(c.CWMin).IntIn(0, maxWindow)
	c.CWMax = t.Get("cw_max").Or(max(c.CWMax, c.CWMin)).IntIn(0, maxWindow)
	if c.CWMax < c.CWMin {
		t.Get("cw_max").Invalid(fmt.Sprintf("is under mac.cw_min, which is %d", c.CWMin), "raise it, or lower cw_min")
	}
	c.RetryLimit = t.Get("retry_limit").Or(c.RetryLimit).IntIn(1, math.MaxInt32)
	c.RTS = t.Get("rts").Bool()
	c.Queue = t.Get("queue").Or(c.Queue).IntIn(0, maxQueue)
	return c
}

// readGap reads a slot or an interframe space.
func readGap(v config.Value, standard mac.Tick) mac.Tick {
	if !v.Present() {
		return standard
	}
	ticks := toTicks(v.PositiveDuration(), v.Seconds())
	whole := math.Round(ticks)
	if whole < 1 || whole > float64(mac.Second) || math.Abs(ticks-whole) > 1e-6 {
		v.Invalid("is not a whole number of microseconds, from 1 us to 1 s", fmt.Sprintf(`write it like "%dus"`, standard))
		return standard
	}
	return mac.Tick(whole)
}

func (s *settings) readFlows(p *study.Point, list config.Value) {
	uses := map[string]int{}
	for _, t := range list.List() {
		f := readFlow(p, t)
		if t.Err() != nil {
			return
		}
		uses[f.name]++
		if uses[f.name] > 1 {
			if t.Has("name") {
				t.Get("name").Invalid("is the name of an earlier flow", "give each its own")
			}
			f.name = fmt.Sprintf("%s#%d", f.name, uses[f.name])
		}
		s.flows = append(s.flows, f)
	}
	if len(s.flows) == 0 {
		list.Invalid("is empty", `add a flow, such as { from = "a", to = "b", bytes = 1000, interval = "0.5s" }`)
	}
}

func readFlow(p *study.Point, t config.Value) flow {
	t.Keys("name", "from", "to", "bytes", "interval", "start", "packets", "saturated")
	nodes := topology.Of(p)
	f := flow{
		name: t.Get("name").ID(), from: nodes.Node(t.Need("from")), to: nodes.Node(t.Need("to")),
		bytes: t.Need("bytes").IntIn(1, maxBytes), start: nearest(toTicks(t.Get("start").Duration(), t.Seconds())),
		saturated: t.Get("saturated").Bool(), packets: endless,
	}
	switch interval := t.Get("interval"); {
	case f.saturated:
		t.Refuse("in a saturated flow", "interval", "packets")
	case !interval.Present():
		t.Fail(t.Path()+" does not say when to send", "give it an interval, or saturated = true")
	default:
		f.interval = min(toTicks(interval.PositiveDuration(), t.Seconds()), float64(mac.MaxTick))
		if f.interval < 1-1e-9 {
			interval.Invalid("is under 1 us, a load that would overrun any event budget", "for a source that always has a packet, write saturated = true")
		}
		if t.Has("packets") {
			f.packets = t.Get("packets").Int64In(1, int64(mac.MaxTick))
		}
	}
	if f.from == f.to {
		t.Get("to").Invalid("is the flow's own source", "name another node")
	}
	if f.name == "" && t.Err() == nil {
		f.name = p.Network.Nodes[f.from].ID + ">" + p.Network.Nodes[f.to].ID
	}
	return f
}
