package config

import (
	"reflect"
	"testing"
)

func TestSweepCases(t *testing.T) {
	const source = "a.x = 7\n[sweep]\nn = [1, 2]\n[[sweep.cases]]\na.x = 1\n'a.law' = { dist = 'fixed' }\n[[sweep.cases]]\n'a.y' = '1d'\n"
	s, err := parse(t, parse(t, source).TOML()).Sweep()
	if err != nil || s.Len() != 4 || !reflect.DeepEqual(s.Keys(), []string{"n", "a.x", "a.law", "a.y"}) {
		t.Fatalf("%d points over %v (%v)", s.Len(), s.Keys(), err)
	}
	if got, want := s.Values(3), (map[string]any{"n": int64(2), "a.x": int64(7), "a.law": nil, "a.y": 24.0}); !reflect.DeepEqual(got, want) {
		t.Errorf("the last point is %v, want %v", got, want)
	}
	d, _ := s.Point(2)
	if got, want := d.Plain()["a"], (map[string]any{"x": int64(1), "law": map[string]any{"dist": "fixed"}}); !reflect.DeepEqual(got, want) {
		t.Errorf("the third point has %v, want %v", got, want)
	}
	if root := d.Read(); !root.Sweeps("a.y") || root.Sweeps("a.z") {
		t.Error("Sweeps is wrong about the cases")
	}
	s, _ = parse(t, source, "a.x=3", "a.law=1", "a.y=2").Sweep()
	if s.Len() != 2 || !reflect.DeepEqual(s.Keys(), []string{"n"}) {
		t.Errorf("setting every key of the cases left %d points over %v", s.Len(), s.Keys())
	}
	for source, word := range map[string]string{
		"[sweep]\ncases = []": "sets no key", "[sweep]\ncases = [1]": "not a table", "[sweep.cases]\na = 1": "[[sweep.cases]]",
		"[[sweep.cases]]\ntitle = 'x'": "cannot be swept", "[sweep]\na = [1]\ncases = [{ a = 2 }]": "both alone and",
	} {
		_, err := parse(t, source).Sweep()
		wantError(t, err, "s.toml:", word)
	}
}
