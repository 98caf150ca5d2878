package report

import (
	"math"
	"reflect"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

// lattice returns a square grid of unplaced nodes, and two nodes with no link.
func lattice(side int) *result.Layout {
	l := &result.Layout{Nodes: make([]result.Site, side*side+2)}
	for v := range side * side {
		if v%side > 0 {
			l.Links = append(l.Links, result.Span{From: v - 1, To: v})
		}
		if v >= side {
			l.Links = append(l.Links, result.Span{From: v - side, To: v})
		}
	}
	return l
}

func apart(a, b result.Site) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

func closestPair(l *result.Layout) float64 {
	closest := math.Inf(1)
	for v, a := range l.Nodes {
		for _, b := range l.Nodes[:v] {
			closest = min(closest, apart(a, b))
		}
	}
	return closest
}

func TestArrangeUnfoldsAGrid(t *testing.T) {
	for _, side := range []int{3, 20} {
		l := Arrange(lattice(side))
		for _, link := range l.Links {
			if length := apart(l.Nodes[link.From], l.Nodes[link.To]); !(length < 2) {
				t.Fatalf("side %d: a link is %.2f long, want about 1", side, length)
			}
		}
		if closest := closestPair(l); !(closest > 0.4) {
			t.Errorf("side %d: two nodes are %.2f apart, want about 1", side, closest)
		}
		if !reflect.DeepEqual(l, Arrange(lattice(side))) {
			t.Errorf("side %d: the positions differ from run to run", side)
		}
	}
}

func TestArrangeKeepsKnownPositions(t *testing.T) {
	l := lattice(3)
	l.Nodes[0], l.Nodes[8] = result.Site{X: 500, Y: 500, Placed: true}, result.Site{X: 600, Y: 600, Placed: true}
	got := Arrange(l)
	if got.Nodes[0] != l.Nodes[0] || got.Nodes[8] != l.Nodes[8] {
		t.Errorf("placed nodes moved: %v", got.Nodes)
	}
	if off := apart(got.Nodes[4], result.Site{X: 550, Y: 550}); !(off < 25) || !(closestPair(got) > 1) {
		t.Errorf("want the middle node between the corners, and none hidden: %v", got.Nodes)
	}
}

func TestLinksThatWouldHideAreBent(t *testing.T) {
	links := Arrange(&result.Layout{
		Nodes: []result.Site{{Placed: true}, {X: 1, Placed: true}, {X: 2, Placed: true}},
		Links: []result.Span{{From: 0, To: 1}, {From: 1, To: 0}, {From: 1, To: 2}, {From: 0, To: 2}},
	}).Links
	// Opposite links part when each bends to its own left, or each to its right.
	if links[0].Bend*links[1].Bend <= 0 || links[2].Bend != 0 || links[3].Bend == 0 {
		t.Errorf("got %+v", links)
	}
}
