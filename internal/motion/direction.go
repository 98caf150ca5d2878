package motion

import "math"

func (w *Walker) headAnywhere() { w.headY, w.headX = math.Sincos(2 * math.Pi * w.random.Float64()) }

// toWall returns the course along the heading to the edge. The coordinate that
// reaches the edge is set exactly, which is how bounce knows the wall.
func (w *Walker) toWall() course {
	p := w.plan
	c := course{x: w.toX, y: w.toY}
	wallX, alongX := ahead(c.x, w.headX, p.Width)
	wallY, alongY := ahead(c.y, w.headY, p.Height)
	if c.length = min(alongX, alongY); alongX <= alongY {
		w.toX, w.toY = wallX, min(max(c.y+alongX*w.headY, 0), p.Height)
	} else {
		w.toX, w.toY = min(max(c.x+alongY*w.headX, 0), p.Width), wallY
	}
	return c
}

// ahead returns the wall that one coordinate is heading for, and the length of
// the course that gets there.
func ahead(at, heading, size float64) (wall, length float64) {
	if heading == 0 {
		return at, math.Inf(1)
	}
	if heading > 0 {
		wall = size
	}
	return wall, (wall - at) / heading
}

// bounce applies the wall rule. In a corner it deals with one wall, and a
// course of no length then leads to the other.
func (w *Walker) bounce() {
	p := w.plan
	at, size, across, along := &w.toY, p.Height, &w.headY, &w.headX
	if w.toX == 0 && w.headX < 0 || w.toX == p.Width && w.headX > 0 {
		at, size, across, along = &w.toX, p.Width, &w.headX, &w.headY
	}
	switch inward := -math.Copysign(1, *across); p.Wall {
	case Wrap:
		*at = size - *at
	case Reflect:
		*across = -*across
	case Cosine:
		*along = 2*w.random.Float64() - 1
		*across = inward * math.Sqrt(1-*along**along)
	case Uniform:
		sin, cos := math.Sincos(math.Pi * (w.random.Float64() - 0.5))
		*along, *across = sin, inward*cos
	}
}

// settleDirection starts the walker in its long run.
func (w *Walker) settleDirection() {
	p := w.plan
	w.headAnywhere()
	for joined := false; !joined; {
		if p.Wall == Cosine || p.Wall == Uniform {
			w.meetWall(p.Height, p.Width)
			w.headX, w.headY = w.toX-p.Width/2, w.toY-p.Height/2 // any outward heading will do
		} else {
			// The slope never changes, so a walker meets each pair of walls
			// as often as it crosses between them.
			w.meetWall(p.Height*math.Abs(w.headX), p.Width*math.Abs(w.headY))
			w.headX, w.headY = w.outward(w.headX, w.toX, p.Width), w.outward(w.headY, w.toY, p.Height)
		}
		for range p.settlingBounces() {
			w.bounce()
			w.toWall()
		}
		w.bounce()
		joined = w.join(w.toWall())
	}
}

// meetWall puts the walker at a uniform point of a wall. The weights are those
// of the walls at the ends of the x axis and of the y axis.
func (w *Walker) meetWall(weightX, weightY float64) {
	p := w.plan
	w.toX, w.toY = w.anywhere()
	if (weightX+weightY)*w.random.Float64() < weightX {
		w.toX = p.Width * math.Round(w.toX/p.Width)
	} else {
		w.toY = p.Height * math.Round(w.toY/p.Height)
	}
}

// outward gives one component of a heading the sign that leads into the wall
// at that coordinate, or either sign if there is no wall.
func (w *Walker) outward(heading, at, size float64) float64 {
	if at == 0 || at != size && w.random.Uint64()&1 == 0 {
		return -math.Abs(heading)
	}
	return math.Abs(heading)
}

// settlingBounces is how many bounces it takes to meet the walls at the points
// that the long run does. Only the uniform rule needs any: it favours the
// corners by a law that has no closed form.
func (p *Plan) settlingBounces() int {
	if p.Wall != Uniform {
		return 0
	}
	return 30 + 10*int(min(max(p.Width/p.Height, p.Height/p.Width), 1000))
}
