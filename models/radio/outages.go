package radio

import (
	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

type outages struct {
	*Channel
	chances func(link int, p *Path) (fails, works float64)
	clocks  []clock
	whole   Path // of the link that is being started
}

// NewOutages returns the process under which each link works and is out by
// turns, for exponential times: the Gilbert model in continuous time. A fade
// says nothing of how long it lasts, so an outage takes Options.OutageTime on
// average, and the mean up time is the one that gives the link the chances
// that the caller has calculated for its path.
//
// It panics if there is no OutageTime, or if a fleet moves the nodes.
func (r *Radio) NewOutages(w *world.World, chances func(link int, p *Path) (fails, works float64)) world.Process {
	if r.o.OutageTime == 0 {
		panic("radio: outages need an OutageTime")
	}
	return &outages{Channel: r.NewChannel(w), chances: chances}
}

type clock struct {
	meanUp float64
	random sim.Stream
	out    bool
}

// Start implements [world.Process].
func (o *outages) Start(w *world.World) {
	o.Channel.Start(w)
	if o.moving && mobility.FleetOf(w) != nil {
		panic("radio: outages with a clock need nodes that stay where they are")
	}
	o.clocks = o.clocks[:0]
	for link := range w.Links() {
		o.clocks = append(o.clocks, clock{random: w.Stream("outages", uint64(link))})
		if !o.r.Fades(link) || !w.Present(link) {
			continue
		}
		k := &o.clocks[link]
		l := o.path(link)
		o.whole = Path{Length: l.length}
		if l.receptions != nil {
			o.whole.Receptions = *l.receptions
		}
		fails, works := o.chances(link, &o.whole)
		k.meanUp = o.r.o.OutageTime * works / fails
		if w.Steady() && k.random.Float64() < fails || works == 0 {
			o.Handle(link)
		} else {
			w.Calendar().After(k.meanUp*k.random.Exp(), o, link)
		}
	}
}

// Handle starts or ends a link's outage.
func (o *outages) Handle(link int) {
	k := &o.clocks[link]
	mean := k.meanUp
	k.out = !k.out
	if k.out {
		mean = o.r.o.OutageTime
	}
	if k.meanUp > 0 {
		o.w.Calendar().At(duration.End(o.w.Now(), mean*k.random.Exp()), 0, o, link)
	}
	setOut(o.w, link, k.out)
}
