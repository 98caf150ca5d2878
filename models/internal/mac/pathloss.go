package mac

import (
	"math"

	"dessim.example/dessim.git/models/world"
)

const (
	// nearest is the least distance, as a share of the unit. It keeps the power
	// finite between stations at one place.
	nearest = 1e-9
	// maxKept is the most stations whose powers are kept, in 8 MB.
	maxKept = 1000
)

// pathLoss is the log-distance model. The power is 1 at the unit distance.
type pathLoss struct {
	unit, exponent float64
	// kept holds each sender's powers while the stations stay where at says.
	// One that is empty is not known.
	at   [][2]float64
	kept [][]float64
}

func newPathLoss(unit, exponent float64, nodes int) pathLoss {
	return pathLoss{unit, exponent, make([][2]float64, nodes), make([][]float64, nodes)}
}

// median returns the power at a distance, before any fading.
func (l *pathLoss) median(distance float64) float64 {
	x := l.unit / max(distance, nearest*l.unit)
	switch l.exponent {
	case 2:
		return x * x
	case 3:
		return x * x * x
	case 4:
		return x * x * x * x
	}
	return math.Exp(l.exponent * math.Log(x))
}

// medians fills power with what each station gets from a sender now, before any fading.
func (l *pathLoss) medians(power []float64, w *world.World, sender int) {
	moved := false
	for v, was := range l.at {
		x, y := w.Position(v)
		if x != was[0] || y != was[1] {
			l.at[v], moved = [2]float64{x, y}, true
		}
	}
	if moved {
		for v, row := range l.kept {
			l.kept[v] = row[:0]
		}
	}
	if len(l.kept[sender]) > 0 {
		copy(power, l.kept[sender])
		return
	}
	net, from := w.Network(), l.at[sender]
	for v, to := range l.at {
		power[v] = l.median(net.Distance(from[0], from[1], to[0], to[1]))
	}
	if !moved && len(power) <= maxKept {
		l.kept[sender] = append(l.kept[sender], power...)
	}
}
