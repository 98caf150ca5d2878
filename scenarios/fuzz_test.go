package scenarios

import (
	"errors"
	"testing"

	"dessim.example/dessim.git/internal/text"
)

// Any text is either a scenario, or refused with a printable [*Error].
func FuzzScenario(f *testing.F) {
	for _, example := range Examples() {
		f.Add(example.Text)
	}
	f.Add("[network]\nnodes = [{ id = 1, lat = 1, lon = 2, tags = { k = 1 } }]\nlinks = [[1, 2], { id = '1-2', mttf = '=m' }]\n" +
		"[parameters]\nm = 5\n[[failure.rules]]\nnodes = { k = [1] }\navailability = 0.5\n[sweep]\n'parameters.m' = { from = 1, to = 2, steps = 2 }")
	f.Fuzz(func(t *testing.T, source string) {
		s, err := Sandbox("fuzz.toml", []byte(source))
		if err == nil && s.Points() < 1 {
			t.Errorf("a scenario of %d points", s.Points())
		}
		if _, ok := errors.AsType[*Error](err); err != nil && (!ok || text.Printable(err.Error()) != err.Error()) {
			t.Errorf("error %#v", err)
		}
	})
}
