package mobility

import (
	"math"
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	for words, spoil := range map[string]func(*Model){
		"no kind of movement": func(m *Model) { m.Kind = "levy" },
		"needs an area":       func(m *Model) { m.Height = 0 },
		"how node 0 moves":    func(m *Model) { m.Kind = Trace },
		"minimum of 0":        func(m *Model) { m.MinSpeed = math.NaN() },
		"no wall rule":        func(m *Model) { m.Wall = "" },
		"no wall to pause at": func(m *Model) { m.Pause = 1 },
		"out of range":        func(m *Model) { m.Pause = -1 },
	} {
		m := &Model{Kind: Direction, Wall: Wrap, Width: 1, Height: 1, MinSpeed: 1, MaxSpeed: 2, Nodes: []Role{{Moves: true}}}
		if err := m.Check(); err != nil {
			t.Fatal(err)
		}
		spoil(m)
		if err := m.Check(); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}
