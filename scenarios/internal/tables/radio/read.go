package radio

import (
	"slices"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/failure"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

func read(p *study.Point) {
	t := p.Root.Get("radio")
	s := &settings{written: len(p.Network.Links), budget: max(p.Run.MaxEvents, leastBudget)}
	study.Put(p, s)
	if t.Present() && mobility.Of(p).Contacts != nil {
		t.Fail("[radio] links nodes by their positions, and a trace of contacts says itself which are linked", "remove it, and give the links' losses under [failure.links]")
	}
	s.readModel(t)
	if s.Model != radio.WiMAX {
		topology.Of(p).RefuseKeys(`without radio.model = "802.16"`, "interferer_distances", "shadow_db")
	}
	if !t.Present() && p.ChangesPositions() && s.written > 0 {
		p.Note("There is no [radio], so the listed links stay as they are wherever the nodes move.")
	}
	if !t.Present() || t.Err() != nil {
		return
	}
	for link, l := range p.Network.Links {
		lost := topology.Of(p).Unfixed(int(l.From)) || topology.Of(p).Unfixed(int(l.To))
		s.options.Exempt = append(s.options.Exempt, lost || failure.HasOwnLaw(p, world.Link(link)))
	}
	s.checkPositions(p, t)
	s.readPropagation(p, t)
	for _, step := range []func(*study.Point, config.Value){s.linkFixedPairs, s.linkLoosePairs, s.checkFormula, s.addFades} {
		if t.Err() == nil {
			step(p, t)
		}
	}
	offered := &study.Radio{Range: s.Range, Psi: s.options.Psi, PathLossExponent: t.Get("path_loss_exponent").Float(), OwnInterference: s.Model == radio.WiMAX}
	if s.fading() {
		offered.InRange = s.inRange
	}
	study.Put(p, offered)
}

// readModel reads which model it is, and refuses the others' keys.
func (s *settings) readModel(t config.Value) {
	if !t.Keys().Present() {
		return
	}
	s.Model = radio.Kind(t.Need("model").Choice())
	t.Refuse("with the "+string(s.Model)+" model", slices.DeleteFunc(schema.Names(table.Fields()), func(key string) bool { return slices.Contains(keysOf[s.Model], key) })...)
}

// checkPositions requires a position of each node whose links depend on it.
func (s *settings) checkPositions(p *study.Point, t config.Value) {
	places := mobility.Of(p)
	need := func(node int) {
		if !places.Loose(node) && !topology.Of(p).Unfixed(node) {
			mobility.NeedPosition(p, node, t)
		}
	}
	if s.written == 0 || places.Process.New != nil || !s.fading() {
		for node := range p.Network.Nodes {
			need(node)
		}
	}
	for link, l := range p.Network.Links {
		if s.fading() && !s.options.Exempt[link] {
			need(int(l.From))
			need(int(l.To))
		}
	}
}

func (s *settings) readPropagation(p *study.Point, t config.Value) {
	o := &s.options
	o.Kind, o.OutageTime = s.Model, t.Get("outage_time").PositiveDuration()
	s.countFades = t.Get("count_fades").Bool()
	if p.Moves() {
		t.Refuse("with [mobility], under which a link's outage changes with its length", "outage_time")
	}
	if s.Model == radio.WiMAX {
		s.readStation(p, t)
	} else {
		o.Range = t.Need("range").In("m").Positive()
	}
	if s.Model == radio.Shadowing {
		o.Psi = readPsi(t)
	}
	if s.Model == radio.Formula {
		o.Availability = s.readFormula(p, t.Need("availability"))
	}
	var err error
	s.radio, err = radio.New(*o)
	if err != nil {
		parameter.Report(err, t.Get)
		return
	}
	s.Range = s.radio.Range()
}

func readPsi(t config.Value) float64 {
	if t.Has("psi") {
		t.Refuse("beside radio.psi, which is sigma_db / path_loss_exponent", "sigma_db", "path_loss_exponent")
		return t.Get("psi").NonNegative()
	}
	if !t.Has("sigma_db", "path_loss_exponent") {
		t.Fail("the shadowing model does not say how much shadowing there is", "add psi, or sigma_db and path_loss_exponent")
	}
	return t.Need("sigma_db").NonNegative() / t.Need("path_loss_exponent").Positive()
}
