package strike

import "math"

const radian = math.Pi / 180

// A circle is a line along which the chance of some outcome jumps or kinks.
type circle struct {
	Site
	// radius is in the unit of Y: metres, or degrees of a great circle.
	radius float64
}

// metresPerY returns the length of one unit of Y.
func (m *Model) metresPerY() float64 { return m.Net.Distance(0, 0, 0, 1) }

// circles returns those around each site: its rings' edges, or the extremes
// of the linear law's radius.
func (m *Model) circles() (all []circle) {
	radii := []float64{m.Most}
	if m.Least > 0 && m.Least < m.Most {
		radii = append(radii, m.Least)
	}
	for _, ring := range m.Rings {
		if ring.Edge < 1 {
			radii = append(radii, ring.Edge*m.Most)
		}
	}
	for _, site := range m.Sites {
		for _, r := range radii {
			all = append(all, circle{site, r / m.metresPerY()})
		}
	}
	return all
}

// crossings appends the values of X at which a circle meets the line at y.
func (m *Model) crossings(xs []float64, c circle, y float64) []float64 {
	dy := math.Abs(y - c.Y)
	if dy >= c.radius {
		return xs
	}
	if !m.Net.Geographic {
		dx := math.Sqrt((c.radius - dy) * (c.radius + dy))
		return append(xs, c.X, c.X-dx, c.X+dx)
	}
	// The haversine formula, solved for longitude. NaN means no crossing.
	haversine := math.Sin((c.radius-dy)*radian/2) * math.Sin((c.radius+dy)*radian/2) / (math.Cos(y*radian) * math.Cos(c.Y*radian))
	dx := 2 * math.Asin(math.Sqrt(haversine)) / radian
	for _, x := range []float64{c.X - 360, c.X, c.X + 360} {
		xs = append(xs, x, x-dx, x+dx)
	}
	return xs
}

// extremes appends the values of Y at which a circle's crossings begin, end
// or leave the box.
func (m *Model) extremes(ys []float64, c circle) []float64 {
	ys = append(ys, c.Y, c.Y-c.radius, c.Y+c.radius)
	for _, x := range []float64{m.West, m.East} {
		if !m.Net.Geographic {
			dy := math.Sqrt((c.radius - x + c.X) * (c.radius + x - c.X))
			ys = append(ys, c.Y-dy, c.Y+dy)
			continue
		}
		// The right spherical triangle on the meridian's nearest point.
		sinX, cosX := math.Sincos((x - c.X) * radian)
		sinY, cosY := math.Sincos(c.Y * radian)
		foot, away, r := math.Atan2(sinY, cosY*cosX), math.Asin(cosY*sinX), c.radius*radian
		dy := 2 * math.Atan(math.Sqrt(math.Tan((r-away)/2)*math.Tan((r+away)/2)))
		ys = append(ys, (foot-dy)/radian, (foot+dy)/radian)
	}
	if m.Net.Geographic { // over a pole
		ys = append(ys, 180-c.Y-c.radius, c.radius-180-c.Y)
	}
	return ys
}

// meetings appends the values of Y at which two circles meet, or NaN.
func (m *Model) meetings(ys []float64, a, b circle) []float64 {
	apart := m.Net.Distance(a.X, a.Y, b.X, b.Y) / m.metresPerY()
	s := (a.radius + b.radius + apart) / 2
	if apart == 0 || s < max(a.radius, b.radius, apart) {
		return ys
	}
	side := func(length float64) float64 { return length }
	north := func(bearing float64) float64 { return a.Y + a.radius*math.Cos(bearing) }
	bearing := math.Atan2(b.X-a.X, b.Y-a.Y)
	if m.Net.Geographic {
		sinA, cosA := math.Sincos(a.Y * radian)
		sinB, cosB := math.Sincos(b.Y * radian)
		sinX, cosX := math.Sincos((b.X - a.X) * radian)
		sinR, cosR := math.Sincos(a.radius * radian)
		side = func(length float64) float64 { return math.Sin(length * radian) }
		north = func(bearing float64) float64 { return math.Asin(sinA*cosR+cosA*sinR*math.Cos(bearing)) / radian }
		bearing = math.Atan2(sinX*cosB, cosA*sinB-sinA*cosB*cosX)
	}
	// The half-angle formula gives the angle at a's centre.
	angle := 2 * math.Atan(math.Sqrt(side(s-a.radius)*side(s-apart)/(side(s)*side(s-b.radius))))
	return append(ys, north(bearing-angle), north(bearing+angle))
}

// density returns the epicentre's density at y, relative to a uniform Y.
func (m *Model) density(y float64) float64 {
	if !m.Net.Geographic || m.North == m.South {
		return 1
	}
	half := (m.North - m.South) / 2 * radian
	return math.Cos(y*radian) * half / (math.Cos(m.South*radian+half) * math.Sin(half))
}

// cover returns roughly what shares of the box's width and height a strike
// spans, which sets the scale of the integrals.
func (m *Model) cover() (across, up float64) {
	width := (m.East - m.West) * m.metresPerY()
	if m.Net.Geographic {
		width *= math.Cos((m.North + m.South) / 2 * radian)
	}
	return min(1, m.Most/width), min(1, m.Most/((m.North-m.South)*m.metresPerY()))
}
