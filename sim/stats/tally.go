// Package stats estimates means, ratios and probabilities from independent
// observations, with intervals that stay honest when an outcome is rare.
package stats

import (
	"encoding/binary"
	"errors"
	"math"
)

// A Tally accumulates independent observations (y, x) and estimates
// E[y] / E[x]. With x = 1 that is a plain mean. A long-run measure takes one
// observation from each replication or batch, such as (downtime, time).
//
// The zero Tally is empty and ready to use.
type Tally struct{ m moments }

// The fields are exported for encoding/binary.
type moments struct {
	basics
	YYY, YYX, YXX, XXX float64 // sums of centred products
	Negative, Over     int64   // observations with y < 0, with y > x
}

// basics is all that the first encoding holds.
type basics struct {
	N                 int64
	Y, X, YY, XX, XY  float64 // means, and sums of centred products
	SomeY, SomeX      int64   // observations with y ≠ 0, with x ≠ 0
	Short, Fractional int64   // with y < x; other than (0, 1) and (1, 1)
	Censored          int64
	CensoredSum       float64
	Infinite          int64
}

// Add records one observation of a mean.
func (t *Tally) Add(y float64) { t.AddRatio(y, 1) }

// AddRatio records one observation of a ratio's numerator and denominator.
// A single y of +Inf makes the estimate +Inf, with certainty.
func (t *Tally) AddRatio(y, x float64) {
	m := &t.m
	if y > math.MaxFloat64 {
		m.Infinite++
		return
	}
	m.N++
	dy, dx, share := y-m.Y, x-m.X, 1/float64(m.N)
	// This is mergeThird for one observation, which has no spread of its own.
	spread := (1 - share) * (1 - 2*share)
	m.YYY += dy * (dy*dy*spread - 3*share*m.YY)
	if dx != 0 || m.XX != 0 {
		m.YYX += dy*dy*dx*spread - share*(2*dy*m.XY+dx*m.YY)
		m.YXX += dy*dx*dx*spread - share*(2*dx*m.XY+dy*m.XX)
		m.XXX += dx * (dx*dx*spread - 3*share*m.XX)
	}
	m.Y += dy * share
	m.X += dx * share
	m.YY += dy * (y - m.Y)
	m.XX += dx * (x - m.X)
	m.XY += dy * (x - m.X)
	m.SomeY += count(y != 0)
	m.SomeX += count(x != 0)
	m.Short += count(y < x)
	m.Over += count(y > x)
	m.Negative += count(y < 0)
	m.Fractional += count(x != 1 || y != 0 && y != 1)
}

// AddRepeated is [Tally.AddRatio] for so many independent observations that
// came out the same. It takes no longer for many than for one.
func (t *Tally) AddRepeated(y, x float64, times int64) {
	switch {
	case times <= 0:
	case times == 1:
		t.AddRatio(y, x)
	case y > math.MaxFloat64:
		t.m.Infinite += times
	default:
		t.Merge(&Tally{moments{
			basics: basics{
				N: times, Y: y, X: x, SomeY: times * count(y != 0), SomeX: times * count(x != 0),
				Short: times * count(y < x), Fractional: times * count(x != 1 || y != 0 && y != 1),
			},
			Over: times * count(y > x), Negative: times * count(y < 0),
		}})
	}
}

func count(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// AddCensored records an observation of a mean that was cut off: all that is
// known is that it would have been at least y.
func (t *Tally) AddCensored(y float64) {
	t.m.Censored++
	t.m.CensoredSum += y
}

// Reached returns the mean of what the censored observations had reached.
func (t *Tally) Reached() float64 { return t.m.CensoredSum / float64(t.m.Censored) }

// Sums returns the totals of y and x over the finite, uncensored observations.
func (t *Tally) Sums() (y, x float64) { return t.m.Y * float64(t.m.N), t.m.X * float64(t.m.N) }

// Merge adds all of other's observations. Rounding depends on the order of
// merging, so merge in a fixed order.
func (t *Tally) Merge(other *Tally) {
	m, o := &t.m, &other.m
	if o.N > 0 {
		m.mergeThird(o)
		share := float64(o.N) / float64(m.N+o.N)
		dy, dx, weight := o.Y-m.Y, o.X-m.X, float64(m.N)*share
		m.Y += dy * share
		m.X += dx * share
		m.YY += o.YY + dy*dy*weight
		m.XX += o.XX + dx*dx*weight
		m.XY += o.XY + dy*dx*weight
	}
	m.N += o.N
	m.SomeY += o.SomeY
	m.SomeX += o.SomeX
	m.Short += o.Short
	m.Over += o.Over
	m.Negative += o.Negative
	m.Fractional += o.Fractional
	m.Censored += o.Censored
	m.CensoredSum += o.CensoredSum
	m.Infinite += o.Infinite
}

// mergeThird adds o's products of three factors, before any lower moment is
// merged. It is the pairwise update of Chan, Golub and LeVeque, carried one order on.
func (m *moments) mergeThird(o *moments) {
	share := float64(o.N) / float64(m.N+o.N)
	dy, dx, spread := o.Y-m.Y, o.X-m.X, float64(m.N)*share*(1-2*share)
	yy, xy, xx := (1-share)*o.YY-share*m.YY, (1-share)*o.XY-share*m.XY, (1-share)*o.XX-share*m.XX
	m.YYY += o.YYY + spread*dy*dy*dy + 3*dy*yy
	m.YYX += o.YYX + spread*dy*dy*dx + 2*dy*xy + dx*yy
	m.YXX += o.YXX + spread*dy*dx*dx + 2*dx*xy + dy*xx
	m.XXX += o.XXX + spread*dx*dx*dx + 3*dx*xx
}

// ratio returns the estimate from the uncensored observations, and its
// standard error by the delta method.
func (m *moments) ratio() (value, stderr float64) {
	value = m.Y / m.X
	if m.N < 2 || m.SomeX == 0 {
		return value, math.NaN()
	}
	terms := m.YY + value*(value*m.XX) // value² alone may overflow
	residual := terms - 2*value*m.XY
	n := float64(m.N)
	if residual <= rounding*terms || residual <= 1e-26*n*m.Y*m.Y {
		return value, 0
	}
	return value, math.Sqrt(residual/(n-1)/n) / math.Abs(m.X)
}

// rounding is the share of the squares under which a residual cannot be told from
// none, and every y is taken to be the same multiple of its x.
const rounding = 1e-13

// skewness returns that of the estimate, which is that of the residuals
// y − value·x over √n. It is 0 if it cannot be told.
func (m *moments) skewness() float64 {
	r, stderr := m.ratio()
	n := float64(m.N)
	third := m.YYY - r*(3*m.YYX-r*(3*m.YXX-r*m.XXX))
	root := stderr * math.Abs(m.X) * math.Sqrt(n*(n-1)) // of the sum of squares
	// No sample gives more than 1, but rounding and overflow can.
	if skewness := third / root / root / root; math.Abs(skewness) <= 1 {
		return skewness
	}
	return 0
}

const encodingVersion = 2

// MarshalBinary encodes the tally exactly, in a form that later versions read.
func (t *Tally) MarshalBinary() ([]byte, error) {
	return binary.Append([]byte{encodingVersion}, binary.LittleEndian, &t.m)
}

// UnmarshalBinary restores a tally from [Tally.MarshalBinary].
func (t *Tally) UnmarshalBinary(data []byte) error {
	var m moments
	var fields any = &m
	switch {
	case len(data) == 1+binary.Size(&m.basics) && data[0] == 1:
		fields = &m.basics
	case len(data) != 1+binary.Size(&m) || data[0] != encodingVersion:
		return errors.New("stats: not an encoded Tally")
	}
	_, err := binary.Decode(data[1:], binary.LittleEndian, fields)
	t.m = m
	return err
}
