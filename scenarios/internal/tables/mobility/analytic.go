package mobility

import (
	"context"
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/validate/formula"
)

const closedForm = "closed form"

// solver makes a Solve function from one that answers for every row alike, or
// says why it cannot.
func solver(answer func(p *study.Point, s *Settings) (*study.Answer, string)) func(context.Context, *study.Point, []*study.Row) error {
	return func(_ context.Context, p *study.Point, rows []*study.Row) error {
		if Of(p).Kind == mobility.Trace {
			study.Unsolved(rows, "the movement is a trace")
			return nil
		}
		a, why := answer(p, Of(p))
		if a == nil {
			study.Unsolved(rows, why)
		}
		for _, r := range rows {
			r.Answer = a
		}
		return nil
	}
}

const unknownLegs = "the mean leg under wall = \"uniform\" has no closed form"

var (
	solveMeanSpeed = solver(meanSpeed)

	solvePointSpeed = solver(func(p *study.Point, s *Settings) (*study.Answer, string) {
		if s.Count(func(r *mobility.Role) bool { return r.Moves && !r.Stationary }) > 0 {
			return nil, "the start is not stationary"
		}
		return meanSpeed(p, s)
	})

	solvePausedShare = solver(func(_ *study.Point, s *Settings) (*study.Answer, string) {
		if _, paused, known := s.longRun(); known {
			return study.Exact(closedForm, paused), ""
		}
		return nil, unknownLegs
	})

	solveWallShare = solver(wallShare)
)

func meanSpeed(p *study.Point, s *Settings) (*study.Answer, string) {
	if speed, _, known := s.longRun(); known {
		return study.Exact(closedForm, speed/p.Root.Seconds()), ""
	}
	return nil, unknownLegs
}

func (s *Settings) field() formula.Field { return formula.Field{Width: s.Width, Height: s.Height} }

// longRun returns a moving node's mean speed and paused share, if known.
func (s *Settings) longRun() (speed, paused float64, known bool) {
	over := func(meanLeg float64) (speed, paused float64) {
		return formula.Legs(meanLeg, s.MinSpeed, s.MaxSpeed, s.Pause)
	}
	switch {
	case s.Kind == mobility.Waypoint || s.Pause == 0: // with no pause the legs' length cancels
		speed, paused = over(s.field().MeanDistance())
	case s.Wall == mobility.Cosine: // Cauchy's mean chord: π·area/perimeter
		speed, paused = over(math.Pi * s.Width * s.Height / (2 * (s.Width + s.Height)))
	case s.Wall == mobility.Reflect: // each node keeps its own uniform slope
		const points = 400
		slopes, weights := make([]float64, points), make([]float64, points)
		quad.Legendre{}.FixedLocations(slopes, weights, 0, 1)
		for i, slope := range slopes {
			sin, cos := math.Sincos(slope * math.Pi / 2)
			v, share := over(1 / (cos/s.Width + sin/s.Height))
			speed, paused = speed+weights[i]*v, paused+weights[i]*share
		}
	default:
		return 0, 0, false
	}
	return speed, paused, true
}

func wallShare(_ *study.Point, s *Settings) (*study.Answer, string) {
	const uniform = 4 * wallBand * (1 - wallBand)
	_, paused, _ := s.longRun()
	switch {
	case s.Wall == mobility.Uniform:
		return nil, "wall = \"uniform\" crowds the walls by a law that has no closed form"
	case s.Kind == mobility.Direction: // uniform on the move, and at a wall when paused
		return study.Exact(closedForm, paused+(1-paused)*uniform), ""
	}
	// A waypoint node pauses at uniform points. The inner box has four like quarters.
	inner := func(points int) float64 {
		return 4 * quad.Fixed(func(x float64) float64 {
			return quad.Fixed(func(y float64) float64 { return s.field().WaypointDensity(x, y) }, wallBand*s.Height, s.Height/2, points, nil, 0)
		}, wallBand*s.Width, s.Width/2, points, nil, 0)
	}
	fine := inner(32)
	a := study.Exact("quadrature", paused*uniform+(1-paused)*(1-fine))
	a.Error = math.Abs(fine - inner(16))
	return a, ""
}
