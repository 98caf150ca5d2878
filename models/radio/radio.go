// Package radio decides from their positions which nodes are linked, and makes
// those links fade: by the unit disk model, by log-normal shadowing, by the
// Rician fading and interference of IEEE 802.16, or by a formula in the length.
// Distances are metres.
package radio

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/models/network"
)

// A Kind is a model of propagation, named as in a scenario.
type Kind string

// The kinds of radio.
const (
	Disk      Kind = "disk"
	Shadowing Kind = "shadowing"
	WiMAX     Kind = "802.16"
	Formula   Kind = "formula"
)

// Options are a radio's parameters.
type Options struct {
	Kind Kind
	// Range is the inclusive radius of a Disk or a Formula, or the distance at
	// which a link works half the time under Shadowing.
	Range float64
	// Psi is the Shadowing's deviation in dB over the path-loss exponent.
	Psi float64
	// Station is the equipment and the surroundings under WiMAX.
	Station Station
	// Availability is the Formula: the chance that a link within Range works.
	// Several worlds may call it at once. An error goes to [world.World.Fail].
	Availability func(length float64) (float64, error)

	// OutageTime is the mean length of an outage under [Radio.NewOutages].
	OutageTime float64
	// Exempt marks, by index, those of the network's links that never fade.
	Exempt []bool
}

// A Radio is a checked set of options. Several worlds may share it.
type Radio struct {
	o             Options
	median, reach float64
	wimax         *wimax
	// faint is the chance that a thinned radio has at its reach, and otherwise 0.
	faint float64
}

// A pair gets no link if its chance of working is below these. The first is
// where an outage rounds to 1. The second keeps a link's up times long enough
// for the clock to resolve.
const negligible, negligibleWithClock = 0x1p-53, 1e-9

// farthest keeps a squared distance finite.
const farthest = 1e100

// New returns the radio with these options, or the first mistake in them.
func New(o Options) (*Radio, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	least := negligible
	if o.OutageTime > 0 {
		least = negligibleWithClock
	}
	r := &Radio{o: o, median: min(o.Range, farthest)}
	switch o.Kind {
	case Disk, Formula:
		r.reach = r.median
	case Shadowing:
		r.reach = r.median * math.Pow(10, -mathext.NormalQuantile(least)*o.Psi/10)
	case WiMAX:
		r.wimax = newWiMAX(o.Station)
		r.median, r.reach = r.wimax.distances(least)
	}
	r.reach = min(r.reach, farthest)
	return r, nil
}

func (o *Options) check() error {
	clock := parameter.Between("outage_time", o.OutageTime, 0, math.MaxFloat64)
	switch {
	case o.Kind == WiMAX:
		return cmp.Or(o.Station.check(), clock)
	case o.Kind != Disk && o.Kind != Shadowing && o.Kind != Formula:
		return parameter.Invalid("model", "is no kind of radio", "use Disk, Shadowing, WiMAX or Formula")
	case o.Kind == Formula && o.Availability == nil:
		return parameter.Invalid("availability", "is missing", "give a function of the length")
	case !(o.Range > 0):
		return parameter.Invalid("range", "is not positive", "use a number above 0")
	}
	return cmp.Or(parameter.Between("psi", o.Psi, 0, math.Inf(1)), clock)
}

// Range returns the distance at which the median signal is just strong enough.
func (r *Radio) Range() float64 { return r.median }

// Reach returns the distance beyond which a link has no chance worth keeping.
// Under Shadowing and WiMAX it is longer than the range.
func (r *Radio) Reach() float64 { return r.reach }

// Fades reports whether the radio's outages apply to a link.
func (r *Radio) Fades(link int) bool {
	return r.o.Kind != Disk && (link >= len(r.o.Exempt) || !r.o.Exempt[link])
}

// PathLoss returns the loss in dB over a distance, before shadowing. It is NaN
// unless the kind is WiMAX.
func (r *Radio) PathLoss(distance float64) float64 {
	if r.wimax == nil {
		return math.NaN()
	}
	return r.wimax.pathLoss(distance)
}

// A Path is what is known of a link before its fade is drawn.
type Path struct {
	Length float64
	// Under WiMAX there is a reception from the link's first end, and one back.
	Receptions [2]Reception
}

// A Reception is one direction of a link. It works while the signal is at least
// 1, and at least Protection times the interferers' total.
type Reception struct {
	Signal      Power
	Interferers []Power
	Protection  float64
	// ShadowingDB and SpreadDB are the deviations of the normal terms that are
	// still to be drawn for the signal's Mean and K.
	ShadowingDB, SpreadDB float64
}

// A Power is a Rician fading power with Rice factor K, in units of the
// receiver's sensitivity.
type Power struct{ Mean, K float64 }

// Path returns the path of one of a network's links, with its ends where the
// network puts them and nothing drawn.
func (r *Radio) Path(net *network.Network, link int) Path {
	from, to := int(net.Links[link].From), int(net.Links[link].To)
	p := Path{Length: between(net, from, to)}
	if r.wimax == nil {
		return p
	}
	for direction, receiver := range [2]int{to, from} {
		r.wimax.signal(&p.Receptions[direction], link, direction, p.Length)
		p.Receptions[direction].Interferers = r.wimax.interference(nil, net, receiver, net.Nodes[receiver].X, net.Nodes[receiver].Y)
	}
	return p
}
