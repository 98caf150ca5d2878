package mobility

// A Travel holds integrals over time, summed over nodes.
type Travel struct {
	Time, Distance float64
	// Paused and NearWall are the parts of Time spent at rest and near a wall.
	Paused, NearWall float64
}

// An Odometer adds up the travel of some of a fleet's nodes, while they are there.
type Odometer struct {
	fleet   *Fleet
	counted []bool
	inner   box
	since   float64
	// ended covers the legs that have ended.
	ended Travel
}

// NewOdometer returns an odometer for the nodes marked in counted. A node is
// near a wall within wallBand, a share of the area's width or height, of it.
func NewOdometer(f *Fleet, counted []bool, wallBand float64) *Odometer {
	width, height := f.model.Width, f.model.Height
	o := &Odometer{fleet: f, counted: counted, inner: box{wallBand * width, wallBand * height, (1 - wallBand) * width, (1 - wallBand) * height}}
	f.w.OnReset(func() { o.ended, o.since = Travel{}, 0 })
	f.WatchTurns(func(node int, ended *Leg) { o.add(&o.ended, node, ended) })
	return o
}

// Reset starts the sums again from now. So does each replication.
func (o *Odometer) Reset() { o.ended, o.since = Travel{}, o.fleet.w.Now() }

// Read returns the travel up to now.
func (o *Odometer) Read() Travel {
	sum := o.ended
	for node := range o.counted {
		o.add(&sum, node, o.fleet.Leg(node))
	}
	return sum
}

func (o *Odometer) add(sum *Travel, node int, leg *Leg) {
	if !o.counted[node] || !o.fleet.model.Nodes[node].Present(leg.From) {
		return
	}
	from, now, speed := max(o.since, leg.From), o.fleet.w.Now(), leg.Speed()
	time := now - from
	sum.Time += time
	sum.Distance += time * speed
	sum.NearWall += max(0, time-leg.timeIn(o.inner, from, now))
	if speed == 0 {
		sum.Paused += time
	}
}

// A box is a rectangle with sides along the axes.
type box struct{ MinX, MinY, MaxX, MaxY float64 }

// timeIn returns how much of the time from start to end the leg is in the box.
func (l *Leg) timeIn(b box, start, end float64) float64 {
	clip := func(at, velocity, low, high float64) {
		if velocity != 0 {
			one, other := l.From+(low-at)/velocity, l.From+(high-at)/velocity
			start, end = max(start, min(one, other)), min(end, max(one, other))
		} else if at < low || at > high {
			end = start
		}
	}
	clip(l.X, l.VX, b.MinX, b.MaxX)
	clip(l.Y, l.VY, b.MinY, b.MaxY)
	return max(0, end-start)
}
