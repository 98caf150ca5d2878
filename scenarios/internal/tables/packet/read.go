package packet

import (
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// settings is a point's [traffic] and [mac].
type settings struct{ packet.Model }

func read(p *study.Point) {
	t := p.Root.Get("traffic").Keys()
	if !t.Present() {
		if table := p.Root.Get("mac"); table.Present() {
			table.Fail("[mac] means nothing without [traffic]", "add flows to [traffic], or remove [mac]")
		}
		return
	}
	s := &settings{packet.Model{UnitSeconds: t.Seconds(), Horizon: p.Run.Horizon}}
	if !math.IsNaN(p.Run.Warmup) {
		s.Warmup = p.Run.Warmup
	}
	s.Routing = packet.Routing(t.Get("routing").Choice())
	if s.Routing != packet.AODV {
		t.Refuse(fmt.Sprintf("with routing = %q", s.Routing), "hello", "local_repair")
	}
	s.Variant = packet.Variant(t.Get("variant").Choice())
	s.Hellos, s.LocalRepair = readHello(t.Get("hello")), t.Get("local_repair").Bool()
	if s.Variant == packet.NS3 && s.Routing == packet.AODV && !t.Has("hello") {
		s.Hellos = packet.HelloAlways
	}
	s.MAC = readMAC(p, p.Root.Get("mac"), s.Variant)
	s.readFlows(p, t.Need("flows"))
	parameter.Report(s.Check(p.Network), p.Root.Find)
	if t.Err() != nil {
		return
	}
	if r := study.Get[study.Radio](p); r != nil && r.InRange != nil {
		// Fading links exist far beyond the range, where they hardly ever work.
		s.Eligible, s.Drifts = r.InRange, s.Routing == packet.ShortestPath && p.Moves()
	}
	p.UseChannel(t, study.ChannelUser{Name: "[traffic]", Frames: true})
	study.Put(p, s)
	p.Activities = append(p.Activities, func(w *world.World) world.Process {
		whole := *s
		whole.Warmup = 0
		return whole.traffic(w)
	})
	// Left to the default measures, a refusal would drop them all in silence.
	if refusal := runnable(p); refusal != nil && !p.Root.Has("measures") {
		t.Fail("[traffic] "+refusal.Problem, refusal.Remedy)
	}
}

func readHello(v config.Value) packet.Hellos {
	switch word := v.Or(true).Word(); word {
	case "always":
		return packet.HelloAlways
	case "true", "false":
		if !v.Or(true).Bool() {
			return packet.HelloNever
		}
	default:
		v.Invalid("is not known", `write true, false or "always"`)
	}
	return packet.HelloActive
}

func (s *settings) readFlows(p *study.Point, list config.Value) {
	uses := map[string]int{}
	for _, t := range list.List() {
		f := readFlow(p, t)
		if t.Err() != nil {
			return
		}
		uses[f.Name]++
		if uses[f.Name] > 1 {
			if t.Has("name") {
				t.Get("name").Invalid("is the name of an earlier flow", "give each its own")
			}
			f.Name = fmt.Sprintf("%s#%d", f.Name, uses[f.Name])
		}
		s.Flows = append(s.Flows, f)
	}
}

func readFlow(p *study.Point, t config.Value) packet.Flow {
	t.Keys()
	nodes := topology.Of(p)
	f := packet.Flow{
		Name: t.Get("name").ID(), From: nodes.Node(t.Need("from")), To: nodes.Node(t.Need("to")),
		Bytes: whole(t.Need("bytes")), Start: t.Get("start").Duration(), Saturated: t.Get("saturated").Bool(),
	}
	switch {
	case f.Saturated:
		t.Refuse("in a saturated flow", "interval", "packets")
	case !t.Has("interval"):
		t.Fail(t.Path()+" does not say when to send", "give it an interval, or saturated = true")
	default:
		f.Interval = t.Get("interval").PositiveDuration()
		f.Packets = t.Get("packets").Int64In(1, 1<<50)
	}
	if f.Name == "" && t.Err() == nil {
		f.Name = p.Network.Nodes[f.From].ID + ">" + p.Network.Nodes[f.To].ID
	}
	return f
}
