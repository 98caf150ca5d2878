package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
)

// A scale is the range that an axis covers.
type scale struct {
	label     string
	low, high float64
	log       bool
	// whole says that only whole numbers occur.
	whole bool
	// names, if there are any, label the positions 0, 1, … in place of numbers.
	names []string
}

// newScale returns a scale that just holds the values that it can show.
func newScale(label string, log bool, values []float64) scale {
	s := scale{label: label, log: log, low: math.Inf(1), high: math.Inf(-1)}
	for _, v := range values {
		if s.shows(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
	}
	switch {
	case s.low > s.high:
		s.low, s.high, s.log = 0, 1, false
	case s.high-s.low <= 1e-13*math.Abs(s.high):
		room := math.Abs(s.high) / 10
		if room == 0 {
			room = 1
		}
		s.low, s.high = s.low-room, s.high+room
	}
	return s
}

// shows reports whether v has a place on an axis of this kind.
func (s scale) shows(v float64) bool { return math.Abs(v) < 1e300 && (!s.log || v > 1e-300) }

// at returns the value at a share of the scale's length.
func (s scale) at(share float64) float64 {
	if s.log {
		return math.Exp(math.Log(s.low) + share*(math.Log(s.high)-math.Log(s.low)))
	}
	return s.low + share*(s.high-s.low)
}

// share is the inverse of at, held between 0 and 1.
func (s scale) share(v float64) float64 {
	v = min(max(v, s.low), s.high)
	if s.log {
		return (math.Log(v) - math.Log(s.low)) / (math.Log(s.high) - math.Log(s.low))
	}
	return (v - s.low) / (s.high - s.low)
}

// padded leaves a margin at both ends.
func (s scale) padded(share float64) scale {
	// A margin round hundreds of decades would overflow.
	s.low, s.high = s.at(-share), min(s.at(1+share), 1e305)
	if s.log {
		s.low = max(s.low, 1e-305)
	}
	return s
}

// ticks returns about n round values, with their labels.
func (s scale) ticks(n int) []plot.Tick {
	var ticks []plot.Tick
	switch {
	case s.names != nil:
		for i, name := range s.names {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
		}
	case s.log && s.high > 5*s.low:
		ticks = s.logTicks(n)
	default:
		ticks = s.linearTicks(n)
	}
	slack := (s.high - s.low) * 1e-9
	if s.log {
		slack = 0
	}
	return slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < s.low-slack || t.Value > s.high+slack })
}

func (s scale) linearTicks(n int) []plot.Tick {
	rough := (s.high - s.low) / float64(n)
	if s.whole {
		rough = max(rough, 1)
	}
	power := int(math.Floor(math.Log10(rough)))
	step := math.Pow10(power)
	switch ratio := rough / step; {
	case ratio > 7:
		step, power = 10*step, power+1
	case ratio > 3:
		step *= 5
	case ratio > 1.4:
		step *= 2
	}
	largest := max(math.Abs(s.low), math.Abs(s.high))
	var ticks []plot.Tick
	for i := range 3 * n {
		v := (math.Floor(s.low/step) + float64(i)) * step
		label := strconv.FormatFloat(v, 'f', max(-power, 0), 64)
		if v == 0 || largest < 1e-4 || largest >= 1e7 {
			label = report.Number(v)
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: strings.Replace(label, "-", "−", 1)})
	}
	return ticks
}

func (s scale) logTicks(n int) []plot.Tick {
	first, last := int(math.Floor(math.Log10(s.low))), int(math.Ceil(math.Log10(s.high)))
	decades := math.Log10(s.high) - math.Log10(s.low)
	stride := 1 + int(decades)/(n+2)
	var ticks []plot.Tick
	for power := first; power <= last; power++ {
		if stride > 3 && power%stride != 0 {
			continue
		}
		for digit := 1; digit < 10 && (digit == 1 || stride == 1); digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			switch {
			case decades < 2 && (digit == 1 || digit == 2 || digit == 5), digit == 1 && first >= -3 && last <= 5:
				tick.Label = report.Number(tick.Value)
			case digit == 1 && power%stride == 0:
				tick.Label = "10^" + strings.Replace(strconv.Itoa(power), "-", "−", 1)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// apply sets up one of a plot's axes, which has room for a label this long.
func (s scale) apply(a *plot.Axis, ticks int, room vg.Length) {
	a.Min, a.Max, a.Padding = s.low, s.high, 0
	a.Label.TextStyle = lettering(fontSize)
	a.Label.TextStyle.XAlign, a.Label.TextStyle.YAlign = draw.XCenter, draw.YBottom
	a.Label.Text, a.Label.Padding = fit(s.label, a.Label.TextStyle, room), 4
	a.Tick.Label.Font, a.Tick.Length = lettering(smallFont).Font, 4
	a.Tick.Marker = plot.ConstantTicks(s.ticks(ticks))
	if s.log {
		a.Scale, a.Tick.Label.Handler = plot.LogScale{}, powers{plot.DefaultTextHandler}
	}
}

// powers writes "10^3" with a raised exponent. The font has no superscript minus.
type powers struct{ text.Handler }

func (p powers) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	base, exponent, raised := strings.Cut(label, "^")
	if !raised {
		p.Handler.Draw(c, label, style, at)
		return
	}
	small := style
	small.Font.Size *= 0.78
	at.X += vg.Length(style.XAlign) * (style.Width(base) + small.Width(exponent))
	style.XAlign, small.XAlign = draw.XLeft, draw.XLeft
	p.Handler.Draw(c, base, style, at)
	p.Handler.Draw(c, exponent, small, at.Add(vg.Point{X: style.Width(base), Y: style.Font.Size * (0.4 + 0.22*vg.Length(style.YAlign))}))
}

// A frame is the area between a pair of axes.
type frame struct {
	draw.Canvas
	x, y scale
}

// newFrame draws axes and a faint grid on c, and returns the area inside.
func newFrame(c draw.Canvas, x, y scale) frame {
	p := newPlot(c, x, y)
	p.Draw(c)
	f := frame{p.DataCanvas(c), x, y}
	grid := pen(faint, 0.5)
	for _, t := range p.X.Tick.Marker.Ticks(0, 0) {
		if at := f.point(t.Value, y.low); t.Label != "" && at.X > f.Min.X {
			f.StrokeLine2(grid, at.X, f.Min.Y+0.5, at.X, f.Max.Y)
		}
	}
	for _, t := range p.Y.Tick.Marker.Ticks(0, 0) {
		if at := f.point(x.low, t.Value); t.Label != "" && at.Y > f.Min.Y {
			f.StrokeLine2(grid, f.Min.X+0.5, at.Y, f.Max.X, at.Y)
		}
	}
	return f
}

func newPlot(c draw.Canvas, x, y scale) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	// Long labels, such as 0.999995, need to stand further apart.
	ticks := 6
	if y.names != nil || x.high-x.low < 1e-3 || x.high >= 1e5 {
		ticks = 4
	}
	x.apply(&p.X, ticks, c.Size().X)
	y.apply(&p.Y, 5, c.Size().Y)
	// A long title shrinks to the height that the other axis leaves.
	if style, room := &p.Y.Label.TextStyle, 0.82*c.Size().Y; y.label != "" && style.Width(y.label) > room {
		style.Font.Size *= room / style.Width(y.label)
	}
	return p
}

// point returns the place of a pair of values, held inside the frame.
func (f frame) point(x, y float64) vg.Point {
	return vg.Point{X: f.X(f.x.share(x)), Y: f.Y(f.y.share(y))}
}
