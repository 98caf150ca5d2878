package mobility

import "math"

func (w *walker) headAnywhere() { w.headY, w.headX = math.Sincos(2 * math.Pi * w.random.Float64()) }

// toWall returns the course along the heading to the edge. The coordinate that
// reaches the edge is set exactly, which is how bounce knows the wall.
func (w *walker) toWall() course {
	m := w.model
	c := course{x: w.toX, y: w.toY}
	wallX, alongX := ahead(c.x, w.headX, m.Width)
	wallY, alongY := ahead(c.y, w.headY, m.Height)
	c.length = min(alongX, alongY)
	if alongX <= alongY {
		w.toX, w.toY = wallX, min(max(c.y+alongX*w.headY, 0), m.Height)
	} else {
		w.toX, w.toY = min(max(c.x+alongY*w.headX, 0), m.Width), wallY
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
func (w *walker) bounce() {
	m := w.model
	at, size, across, along := &w.toY, m.Height, &w.headY, &w.headX
	if w.toX == 0 && w.headX < 0 || w.toX == m.Width && w.headX > 0 {
		at, size, across, along = &w.toX, m.Width, &w.headX, &w.headY
	}
	switch inward := -math.Copysign(1, *across); m.Wall {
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

// settleDirection starts the walker in its long run. On the move it is then
// uniform in position and heading, and a pause is wherever legs end.
func (w *walker) settleDirection() {
	m := w.model
	if m.Wall == Uniform {
		w.settleByBouncing()
		return
	}
	w.headAnywhere()
	// How often a metre of travel meets each pair of walls. A mirror keeps the
	// walker's slope, while the cosine law goes through all of them.
	perMetreX, perMetreY := math.Abs(w.headX)/m.Width, math.Abs(w.headY)/m.Height
	if m.Wall == Cosine {
		perMetreX, perMetreY = 2/math.Pi/m.Width, 2/math.Pi/m.Height
	}
	pausing := m.Pause * (perMetreX + perMetreY)
	if w.random.Float64()*(pausing+m.meanPace()) < pausing {
		w.meetWall(perMetreX, perMetreY)
		w.pause(m.Pause * w.random.Float64())
		return
	}
	w.toX, w.toY = w.anywhere()
	w.travel(w.toWall(), w.longRunSpeed())
}

// thinnest is the greatest ratio of an area's sides under the [Uniform] wall,
// whose stationary start takes work in proportion to its square.
const thinnest = 200

// settleByBouncing serves the uniform wall, which favours the corners by a law
// that has no closed form. Enough bounces find it.
func (w *walker) settleByBouncing() {
	m := w.model
	bounces := 30 + 10*int(max(m.Width/m.Height, m.Height/m.Width))
	for joined := false; !joined; {
		w.headAnywhere()
		w.meetWall(m.Height, m.Width)
		for range bounces {
			w.bounce()
			w.toWall()
		}
		w.bounce()
		joined = w.join(w.toWall())
	}
}

// meetWall has the walker arrive at a uniform point of the wall ahead of it on
// one axis. The weights are the chances of the x axis and of the y axis.
func (w *walker) meetWall(weightX, weightY float64) {
	m := w.model
	w.toX, w.toY = w.anywhere()
	if (weightX+weightY)*w.random.Float64() < weightX {
		w.toX, _ = ahead(w.toX, w.headX, m.Width)
	} else {
		w.toY, _ = ahead(w.toY, w.headY, m.Height)
	}
}
