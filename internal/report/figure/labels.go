package figure

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawNames labels each named node, given the room that every node's mark takes.
func (d drawing) drawNames(c draw.Canvas, room vg.Rectangle, marks []vg.Rectangle) {
	style := lettering(smallFont - 1)
	taken, done := slices.Clone(marks), map[int]bool{}
	for _, v := range d.named {
		name := fit(cmp.Or(d.Nodes[v].Label, d.Nodes[v].ID), style, 80)
		r, found := freePlace(marks[v], vg.Point{X: style.Width(name) + 1, Y: style.Font.Size}, room, taken)
		if done[v] || !found {
			continue
		}
		fill(c, color.NRGBA{R: 255, G: 255, B: 255, A: 200}, r)
		c.FillText(style, r.Min.Add(vg.Point{X: 0.5}), name)
		taken, done[v] = append(taken, r), true
	}
}

// freePlace finds a place for a label at a corner or else a side of a mark,
// inside room and clear of all that is taken.
func freePlace(mark vg.Rectangle, size vg.Point, room vg.Rectangle, taken []vg.Rectangle) (vg.Rectangle, bool) {
	const gap, tuck = 0.5, 2
	left, middle, right := mark.Min.X-size.X-gap, (mark.Min.X+mark.Max.X-size.X)/2, mark.Max.X+gap
	below, level, above := mark.Min.Y-size.Y-gap, (mark.Min.Y+mark.Max.Y-size.Y)/2, mark.Max.Y+gap
	for _, p := range [][2]vg.Length{
		{right, above - tuck}, {left, above - tuck}, {right, below + tuck}, {left, below + tuck},
		{right, level}, {left, level}, {middle, above}, {middle, below},
	} {
		r := box(p[0], p[1], p[0]+size.X, p[1]+size.Y)
		inside := r.Min.X >= room.Min.X && r.Max.X <= room.Max.X && r.Min.Y >= room.Min.Y && r.Max.Y <= room.Max.Y
		if inside && !slices.ContainsFunc(taken, func(t vg.Rectangle) bool { return overlap(r, t) }) {
			return r, true
		}
	}
	return vg.Rectangle{}, false
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}
