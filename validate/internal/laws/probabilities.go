package laws

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// ErrQueues is the error where repairs can wait for a crew.
var ErrQueues = errors.New("repairs can queue for a crew, so parts are not independent")

// independent returns nil if each part follows its own law and nothing else.
func independent(net *network.Network) error {
	if Queues(net) {
		return ErrQueues
	}
	return net.Within(productForm, "the product form")
}

// LongRun returns the share of time that each part is up and down, and how
// often it fails. Only the means of its law matter, and for a group with a
// hold-up the tail of its repair time.
//
// The error says why the network's long run does not follow from these. The
// flows give its failure frequency only if [FailuresApart] has no error either.
func LongRun(net *network.Network) (frontier.Parts, error) {
	if err := independent(net); err != nil {
		return frontier.Parts{}, err
	}
	net = Lengthened(net)
	var periodic []Part
	for _, p := range Failing(net) {
		if p.Law.Life != nil && p.Law.Repair == nil {
			return frontier.Parts{}, fmt.Errorf("%s is never repaired, so there is no long run", p.Name(net))
		}
		if p.periodic() {
			periodic = append(periodic, p)
		}
	}
	if len(periodic) > 1 {
		return frontier.Parts{}, fmt.Errorf("%s and %s repeat on a fixed beat and stay in step, so their means do not give the long run",
			periodic[0].Name(net), periodic[1].Name(net))
	}
	return assemble(net, Part.longRun), nil
}

// FailuresApart returns nil if two parts never change at the same instant.
// Otherwise the network's failure frequency is not a sum over its parts.
func FailuresApart(net *network.Network) error {
	net = Lengthened(net)
	var onLattice []Part
	for _, p := range Failing(net) {
		if p.Law.Life == nil {
			return fmt.Errorf("%s has a bare availability, and so no clock", p.Name(net))
		}
		if p.span() > 0 {
			onLattice = append(onLattice, p)
		}
	}
	if len(onLattice) > 1 {
		return fmt.Errorf("%s and %s have only discrete times and can change at the same instant, so their means do not give the frequency",
			onLattice[0].Name(net), onLattice[1].Name(net))
	}
	return nil
}

func (p Part) longRun() frontier.Part {
	law := p.Law
	if law.Life == nil {
		return frontier.Part{Up: law.Availability, Down: law.Unavailability}
	}
	cycle := law.Life.Mean + law.Repair.Mean
	if p.Holdup == 0 {
		return frontier.Part{Up: law.Life.Mean / cycle, Down: law.Repair.Mean / cycle, Flow: 1 / cycle}
	}
	// Members are down for the part of each repair that outlasts the hold-up.
	down := stopLoss(law.Repair, p.Holdup)
	long, _ := survival(law.Repair, 0, p.Holdup)
	return frontier.Part{Up: (law.Life.Mean + (law.Repair.Mean - down)) / cycle, Down: down / cycle, Flow: long / cycle}
}

// span returns the span of a lattice law: the greatest duration of which every
// possible cycle of failure and repair is a multiple, or 0 if there is none.
func (p Part) span() float64 {
	if p.Law.Life == nil || p.Law.Repair == nil {
		return 0
	}
	lives, repairs := atoms(p.Law.Life), atoms(p.Law.Repair)
	if lives == nil || repairs == nil {
		return 0
	}
	span := lives[0] + repairs[0]
	for _, values := range [][]float64{lives, repairs} {
		for _, v := range values {
			span = p.gcd(span, v-values[0])
		}
	}
	if span < 100*p.noise() {
		return 0
	}
	return span
}

// periodic reports whether the part's chance of being up goes on swinging
// with its span. It levels out if its members fail only on the span as well.
func (p Part) periodic() bool {
	span := p.span()
	return span > 0 && p.gcd(p.gcd(span, atoms(p.Law.Life)[0]), p.Holdup) < 0.75*span
}

// noise is a duration that cannot be told from rounding error in the law.
func (p Part) noise() float64 { return 1e-10 * (p.Law.Life.Mean + p.Law.Repair.Mean) }

// gcd is Euclid's algorithm for durations that carry rounding error.
func (p Part) gcd(a, b float64) float64 {
	for b > p.noise() {
		a, b = b, math.Abs(math.Remainder(a, b))
	}
	return a
}

// FromAllUp returns nil if [At] holds for the network, and otherwise why not.
func FromAllUp(net *network.Network) error {
	if err := independent(net); err != nil {
		return err
	}
	for _, p := range Failing(net) {
		if p.Law.Life == nil {
			continue
		}
		if _, _, ok := Rates(p.Law); !ok && p.Law.Repair != nil {
			return fmt.Errorf("%s is repaired and not exponential, so its course over time has no closed form", p.Name(net))
		}
		if net.TravelTime != nil && p.Kind != Group && p.Law.Repair != nil {
			return fmt.Errorf("the repair of %s begins with a journey, so its course over time has no closed form", p.Name(net))
		}
		if up, down := survival(p.Law.Life, p.Law.Age, 0); !(math.Abs(up+down-1) < 1e-9) {
			return fmt.Errorf("%s is older than its lifetime allows", p.Name(net))
		}
	}
	return nil
}

// At returns each part's chances of being up and down at time t, having
// started up. It holds if [FromAllUp] has no error. The flows are zero.
func At(net *network.Network, t float64) frontier.Parts {
	return assemble(net, func(p Part) frontier.Part { return p.at(t) })
}

// at solves U′ = λ(1 − U) − μU for a repaired part. With a hold-up b, members
// are down if the group was down at t − b and no repair has ended since.
func (p Part) at(t float64) frontier.Part {
	law := p.Law
	switch {
	case law.Life == nil:
		return p.longRun()
	case t < p.Holdup:
		return frontier.Part{Up: 1}
	case law.Repair == nil:
		up, down := survival(law.Life, law.Age, t-p.Holdup)
		return frontier.Part{Up: up, Down: down}
	}
	failure, repair, _ := Rates(law)
	rate := failure + repair
	down := failure / rate * -math.Expm1(-rate*(t-p.Holdup))
	up := (repair + failure*math.Exp(-rate*(t-p.Holdup))) / rate
	return frontier.Part{Up: up - down*math.Expm1(-repair*p.Holdup), Down: down * math.Exp(-repair*p.Holdup)}
}

// Perfect returns the probabilities of a network in which nothing fails.
func Perfect(net *network.Network) frontier.Parts {
	perfect := func(n int) []frontier.Part { return slices.Repeat([]frontier.Part{{Up: 1}}, n) }
	return frontier.Parts{Links: perfect(len(net.Links)), Nodes: perfect(len(net.Nodes)), Groups: perfect(len(net.Groups))}
}

// assemble gives each failing part its value, and has the others always up.
func assemble(net *network.Network, value func(Part) frontier.Part) frontier.Parts {
	all := Perfect(net)
	for _, p := range Failing(net) {
		*p.In(all) = value(p)
	}
	return all
}

// In returns the part's entry among the probabilities of its network.
func (p Part) In(all frontier.Parts) *frontier.Part {
	return &[...][]frontier.Part{Link: all.Links, Node: all.Nodes, Group: all.Groups}[p.Kind][p.Index]
}

// Of returns the part's entry among the importances of its network.
func (p Part) Of(all frontier.Importance) *float64 {
	return &[...][]float64{Link: all.Links, Node: all.Nodes, Group: all.Groups}[p.Kind][p.Index]
}
