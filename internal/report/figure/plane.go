package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

func plane(xs, ys []float64, geographic bool) (x, y scale) {
	x = scale{label: "x (m)", low: slices.Min(xs), high: slices.Max(xs)}
	y = scale{label: "y (m)", low: slices.Min(ys), high: slices.Max(ys)}
	if geographic {
		x.label, y.label = "longitude (°)", "latitude (°)"
	}
	// Nodes in a row, or all in one place, still need some ground.
	sliver := cmp.Or(max(x.high-x.low, y.high-y.low), 1) / 1000
	x.low, x.high, y.low, y.high = x.low-sliver, x.high+sliver, y.low-sliver, y.high+sliver
	return x, y
}

// aspect returns the height over the width of the ground that two scales cover.
func aspect(x, y scale, geographic bool) float64 {
	ratio := (y.high - y.low) / (x.high - x.low)
	if geographic {
		ratio /= max(math.Cos((y.low+y.high)/2*math.Pi/180), 0.1)
	}
	return ratio
}

// undistorted widens one of the scales so that they fill size without stretching.
func undistorted(x, y scale, geographic bool, size vg.Point) (scale, scale) {
	excess := float64(size.Y/size.X) / aspect(x, y, geographic)
	if excess > 1 {
		return x, y.padded((excess - 1) / 2)
	}
	return x.padded((1/excess - 1) / 2), y
}
