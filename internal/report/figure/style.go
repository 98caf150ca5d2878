package figure

import (
	"image/color"
	"math"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	plottext "gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/text"
)

// A figure's text stays legible in one column of a paper, and on a phone.
const (
	width      = 360 * vg.Inch / 72
	plotHeight = 240 * vg.Inch / 72
	fontSize   = 10
	smallFont  = 8.5
)

var (
	paper = rgb(0xffffff)
	ink   = rgb(0x1a1a1a)
	grey  = rgb(0x8a8a8a)
	faint = rgb(0xe6e6e6)

	// hues is the Okabe–Ito palette for colour-blind readers, without its
	// yellow, which is lost on white.
	hues = []color.NRGBA{rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xcc79a7), rgb(0xe69f00), rgb(0x56b4e9), rgb(0x555555)}
	// shapes tell series apart in print.
	shapes = []draw.GlyphDrawer{draw.CircleGlyph{}, polygon{4, 45}, polygon{3, 90}, polygon{4, 0}, polygon{3, 270}, polygon{3, 0}, polygon{3, 180}}
	// ramp darkens steadily, so it reads the same in grey and to every eye.
	ramp = []color.NRGBA{rgb(0xf6d746), rgb(0xf1822a), rgb(0xc23b52), rgb(0x741a6e), rgb(0x1b0c41)}
)

// A polygon is a filled regular mark, with a corner at the angle given in degrees.
type polygon struct{ corners, angle float64 }

func (p polygon) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	var corners []vg.Point
	for i := range int(p.corners) {
		sin, cos := math.Sincos(2 * math.Pi * (p.angle/360 + float64(i)/p.corners))
		corners = append(corners, at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(1.3*style.Radius)))
	}
	c.FillPolygon(style.Color, corners)
}

// A saltire is a bold diagonal cross.
type saltire struct{}

func (saltire) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	rise, fall := vg.Point{X: style.Radius, Y: style.Radius}, vg.Point{X: style.Radius, Y: -style.Radius}
	c.StrokeLines(pen(style.Color, style.Radius/1.8), []vg.Point{at.Sub(rise), at.Add(rise)}, []vg.Point{at.Sub(fall), at.Add(fall)})
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func translucent(c color.NRGBA) color.NRGBA {
	c.A = 70
	return c
}

// mix returns the colour that lies a share of the way from a to b.
func mix(a, b color.NRGBA, share float64) color.NRGBA {
	between := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + share*(float64(b)-float64(a)))) }
	return color.NRGBA{R: between(a.R, b.R), G: between(a.G, b.G), B: between(a.B, b.B), A: 255}
}

// shade returns the ramp's colour at a share of its length.
func shade(share float64) color.NRGBA {
	if math.IsNaN(share) {
		return faint
	}
	at := min(max(share, 0), 1) * float64(len(ramp)-1)
	i := min(int(at), len(ramp)-2)
	return mix(ramp[i], ramp[i+1], at-float64(i))
}

var sans = font.Font{Typeface: "Liberation", Variant: "Sans"}

// typesetter measures and draws text, in the one font that figures use.
var typesetter = sync.OnceValue(func() plottext.Handler {
	face, _ := opentype.Parse(liberationsansregular.TTF) // it is part of the program
	return plottext.Plain{Fonts: font.NewCache(font.Collection{{Font: sans, Face: face}})}
})

func lettering(size vg.Length) draw.TextStyle {
	return draw.TextStyle{Color: ink, Font: font.From(sans, size), Handler: typesetter()}
}

// fit makes s printable, and cuts it short if it is wider than room.
func fit(s string, style draw.TextStyle, room vg.Length) string {
	s = text.Printable(s)
	if style.Width(s) <= room {
		return s
	}
	runes := []rune(s)
	runes = runes[:min(len(runes), 200)]
	for len(runes) > 1 && style.Width(string(runes)+"…") > room {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

func pen(c color.Color, thickness vg.Length, dashes ...vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: thickness, Dashes: dashes}
}

func fill(c draw.Canvas, colour color.Color, r vg.Rectangle) {
	c.SetColor(colour)
	c.Fill(r.Path())
}

func box(x0, y0, x1, y1 vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: x0, Y: y0}, Max: vg.Point{X: x1, Y: y1}}
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
