package frontier

import (
	"encoding/binary"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
)

// A tally is a number of terminals and their weight, in whole units.
type tally [2]int64

func (t tally) plus(u tally) tally  { return tally{t[0] + u[0], t[1] + u[1]} }
func (t tally) minus(u tally) tally { return tally{t[0] - u[0], t[1] - u[1]} }
func (t tally) meets(u tally) bool  { return t[0] >= u[0] && t[1] >= u[1] }

// worths returns what each node adds to a tally, and the tally that makes the
// network up. The unit of weight is a power of ten if the weights allow, so
// that equal sums are equal numbers and their states merge.
func worths(net *network.Network, c network.Criterion) (worth []tally, needed tally) {
	whole := 0.0
	for _, v := range c.Terminals {
		whole += net.Nodes[v].Weight
	}
	scale := 0.0
	if c.MinWeight > 0 {
		fractional := func(v int) bool {
			units := net.Nodes[v].Weight * scale
			return math.Abs(units-math.Round(units)) > 1e-13*units
		}
		finest := (1 << 52) / whole
		for scale = min(1, finest); scale < finest && slices.ContainsFunc(c.Terminals, fractional); {
			scale = min(10*scale, finest)
		}
	}
	worth = make([]tally, len(net.Nodes))
	for _, v := range c.Terminals {
		worth[v] = tally{1, int64(math.Round(net.Nodes[v].Weight * scale))}
	}
	return worth, tally{int64(c.MinCount), int64(math.Ceil(c.MinWeight * scale))}
}

// A route says what the frontier must do for some terminals to be served.
type route[R any] interface {
	comparable
	// implies reports whether whatever serves this route also serves the other.
	implies(other R) bool
	compare(other R) int
}

// A claim is terminals that are not served yet, but may be.
type claim[R route[R]] struct {
	route R
	worth tally
}

// A ledger is the part of a state that counts terminals.
type ledger[R route[R]] struct {
	needed tally // beyond those served so far
	claims []claim[R]
}

// serve credits the claims that pass the test.
func (l *ledger[R]) serve(served func(*R) bool) {
	kept := l.claims[:0]
	for i := range l.claims {
		if c := &l.claims[i]; served(&c.route) {
			l.needed = l.needed.minus(c.worth)
		} else {
			kept = append(kept, *c)
		}
	}
	l.claims = kept
}

// close writes off the claims with no route left, and gives the ledger the one
// form that all equivalent ones have. It returns a sink, or pending.
func (l *ledger[R]) close(future tally) (arc int32) {
	l.merge()
	spare := future.minus(l.needed)
	for _, c := range l.claims {
		spare = spare.plus(c.worth)
	}
	if !spare.meets(tally{}) {
		return sinkDown
	}
	// If the network is to be up, a claim that cannot be spared is served, and so
	// is any that it implies.
	for i := 0; i < len(l.claims); i++ {
		if vital := l.claims[i]; len(l.claims) > 1 && !spare.meets(vital.worth) {
			l.serve(func(r *R) bool { return *r != vital.route && vital.route.implies(*r) })
			i = slices.Index(l.claims, vital)
		}
	}
	// A claim's worth matters only up to what is needed, and up to more than can be spared.
	for k := range l.needed {
		l.needed[k] = max(0, l.needed[k])
		for i := range l.claims {
			worth := &l.claims[i].worth[k]
			if *worth > spare[k] {
				l.needed[k], *worth = l.needed[k]-(*worth-spare[k]-1), spare[k]+1
			}
		}
		for i := range l.claims {
			l.claims[i].worth[k] = min(l.claims[i].worth[k], l.needed[k])
		}
	}
	if l.needed == (tally{}) {
		return sinkUp
	}
	return pending
}

// merge sorts the claims, and joins those with one route.
func (l *ledger[R]) merge() {
	var none R
	slices.SortFunc(l.claims, func(a, b claim[R]) int { return a.route.compare(b.route) })
	kept := l.claims[:0]
	for _, c := range l.claims {
		switch last := len(kept) - 1; {
		case c.route == none || c.worth == tally{}:
		case last >= 0 && kept[last].route == c.route:
			kept[last].worth = kept[last].worth.plus(c.worth)
		default:
			kept = append(kept, c)
		}
	}
	l.claims = kept
}

func (t tally) appendTo(key []byte) []byte {
	return binary.AppendUvarint(binary.AppendUvarint(key, uint64(t[0])), uint64(t[1]))
}

// A reader takes a key apart.
type reader []byte

func (r *reader) number() uint64 {
	x, size := binary.Uvarint(*r)
	*r = (*r)[size:]
	return x
}

func (r *reader) byte() byte {
	b := (*r)[0]
	*r = (*r)[1:]
	return b
}

func (r *reader) tally() tally {
	count := r.number()
	return tally{int64(count), int64(r.number())}
}
