package mobility

import (
	"fmt"
	"math"
	"testing"

	"dessim.example/dessim.git/sim"
)

// A moment sums a statistic over independent walkers.
type moment struct{ n, sum, squares float64 }

func (m *moment) add(x float64) { m.n, m.sum, m.squares = m.n+1, m.sum+x, m.squares+x*x }

func (m *moment) variance() float64 { return max(0, m.squares/m.n-m.sum*m.sum/m.n/m.n) / m.n }

// greatestGap returns, in standard errors, the greatest difference between
// walkers at their start and others after a long walk from a uniform position.
func greatestGap(plan Model, stationary bool) (gap float64) {
	const walkers = 12_000
	var moments [2][6]moment
	for group := range moments {
		plan.Nodes = []Role{{Random: true, Moves: true, Stationary: stationary && group == 0}}
		for i := range uint64(walkers) {
			var w walker
			random := sim.Seeds{Seed: 1, Replication: int64(group)}.Stream("test", i)
			at := float64(group) * (3000 + 2000*random.Float64())
			for plan.start(&w, 0, random, false); w.Until <= at; {
				w.turn()
			}
			x, y := w.At(at)
			for j, statistic := range []float64{
				w.Speed(), math.Abs(w.VX), w.Until - at, x, math.Abs(x - plan.Width/2), math.Pow(y-plan.Height/2, 8),
			} {
				moments[group][j].add(statistic)
			}
		}
	}
	for j, start := range moments[0] {
		later := moments[1][j]
		gap = max(gap, math.Abs(start.sum-later.sum)/walkers/math.Sqrt(start.variance()+later.variance()))
	}
	return gap
}

func TestStationaryStartIsTheLongRun(t *testing.T) {
	const limit = 5.3 // false alarm about once in 10⁶ seeds for each plan
	for _, plan := range []Model{
		{Kind: Waypoint},
		{Kind: Waypoint, Pause: 40},
		{Kind: Direction, Wall: Reflect},
		{Kind: Direction, Wall: Reflect, Pause: 40},
		{Kind: Direction, Wall: Cosine, Pause: 40},
		{Kind: Direction, Wall: Uniform},
		{Kind: Direction, Wall: Uniform, Pause: 40},
		{Kind: Direction, Wall: Wrap},
	} {
		t.Run(fmt.Sprint(plan.Kind, plan.Wall, plan.Pause), func(t *testing.T) {
			plan.Width, plan.Height, plan.MinSpeed, plan.MaxSpeed = 1000, 300, 2, 20
			if gap := greatestGap(plan, true); !(gap < limit) {
				t.Errorf("the stationary start is %.1f standard errors from the long run", gap)
			}
			if plan.Kind == Waypoint && !(greatestGap(plan, false) > limit) {
				t.Error("a placed start went unnoticed")
			}
		})
	}
}

func TestWalkersStayInsideAndLegsJoinUp(t *testing.T) {
	for _, wall := range []Wall{Reflect, Cosine, Uniform, Wrap} {
		plan := Model{Kind: Direction, Wall: wall, Width: 30, Height: 10, MinSpeed: 1, MaxSpeed: 3, Nodes: []Role{{Moves: true}, {X: 30, Y: 4, Moves: true}}}
		for i := range 200 {
			var w walker
			plan.start(&w, i%2, sim.Seeds{}.Stream("test", uint64(i)), false)
			for range 100 {
				ended := w.Leg
				x, y := ended.At(ended.Until)
				w.turn()
				jump := math.Hypot(math.Remainder(w.X-x, 30), math.Remainder(w.Y-y, 10))
				if wall != Wrap {
					jump = math.Hypot(w.X-x, w.Y-y)
				}
				if !(w.X >= 0 && w.X <= 30 && w.Y >= 0 && w.Y <= 10 && w.From == ended.Until && w.Until >= w.From && jump < 1e-9) {
					t.Fatalf("%s: the leg %+v is followed by %+v", wall, ended, w.Leg)
				}
			}
		}
	}
}

func TestTimeIn(t *testing.T) {
	inner := box{1, 1, 3, 3}
	for _, c := range []struct {
		leg  Leg
		want float64
	}{
		{Leg{X: 0, Y: 2, VX: 1}, 2},
		{Leg{X: 4, Y: 0, VX: -2, VY: 1}, 0.5},
		{Leg{X: 0, Y: 4, VX: 1}, 0},
		{still(2, 2), 10},
	} {
		if got := c.leg.timeIn(inner, 0, 10); got != c.want {
			t.Errorf("%+v is in the box for %g, want %g", c.leg, got, c.want)
		}
	}
}
