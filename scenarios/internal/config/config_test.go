package config

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

func parse(t *testing.T, source string, overrides ...string) *Document {
	t.Helper()
	d, err := Parse("s.toml", []byte(source), nil)
	for _, o := range overrides {
		if err == nil {
			d, err = d.Set(o)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func wantError(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("got error %v, want one with %q", err, word)
		}
	}
}

const awkward = `title = """a [title]
# with = 'marks'""""
when = 1979-05-27 07:32:00Z
[network] # [comment]
links = [
  ["a", "b"], # ]
  { from = 'b', to = "c\"]", tags = { "x.y" = 1 } },
]
nodes = [{ id = "10.0.0.1", weight = 1 }, { id = 1, weight = 2 }]
[[failure.rules]]
name = "roof"
[[failure.rules]]
mttf = 2

[failure.rules.lifetime]
dist . name = "fixed"
`

func TestLines(t *testing.T) {
	root := parse(t, awkward).Read()
	for key, want := range map[string]int{
		"title": 1, "when": 3, "network": 4, "network.links.1": 6, `network.links.2.tags."x.y"`: 7, "network.nodes.10.0.0.1.weight": 9,
		"failure.rules.roof.name": 11, "failure.rules.2": 12, "failure.rules.2.mttf": 13, "failure.rules.2.lifetime.dist.name": 16,
	} {
		if v := root.Find(key); !v.Present() || v.Mistake("", "").Line != want {
			t.Errorf("%s: line %d (present: %t), want %d", key, v.Mistake("", "").Line, v.Present(), want)
		}
	}
}

func TestOverrides(t *testing.T) {
	base := parse(t, awkward)
	for override, want := range map[string]any{
		"run.method=analytic": "analytic", "run.horizon=1e3": 1000.0, "failure.rules.roof.mttf=10h": 10.0,
		"network.nodes.1.weight=7": int64(7), "network.nodes.10.0.0.1.weight=3": int64(3),
		"network.links.a-b.mttf=5": int64(5), `x=["a", 1]`: []any{"a", int64(1)}, "x==2*mu": "=2*mu", "title=": nil,
	} {
		d, err := base.Set(override)
		if err != nil {
			t.Fatal(err)
		}
		key, _, _ := strings.Cut(override, "=")
		if got := d.Read().Find(key).Plain(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %#v, want %#v", override, got, want)
		}
	}
	if !reflect.DeepEqual(base.Plain(), parse(t, awkward).Plain()) {
		t.Error("an override changed the document that it was applied to")
	}
	for override, word := range map[string]string{
		"seed": "KEY=VALUE", "titel=": "did you mean title", "failure.rules.9.mttf=1": "position from 1 to 2", "title.x=1": "single value", "x=[1,": "not valid TOML",
	} {
		_, err := base.Set(override)
		wantError(t, err, "--set "+override, word)
	}
}

func TestSweep(t *testing.T) {
	const source = "[sweep]\n'z.b' = ['1d', '2d']\nparameters.a = { from = 1, to = 100, steps = 3, log = true }\n"
	s, err := parse(t, parse(t, source).TOML()).Sweep()
	if err != nil {
		t.Fatal(err)
	}
	if got, want := s.Values(4), (map[string]any{"z.b": 48.0, "parameters.a": int64(10)}); s.Len() != 6 || !reflect.DeepEqual(got, want) {
		t.Errorf("point 4 of %d is %v, want %v of 6", s.Len(), got, want)
	}
	s, _ = parse(t, source, "parameters.a=5").Sweep()
	if !reflect.DeepEqual(s.Keys(), []string{"z.b"}) {
		t.Errorf("setting a swept key left the axes %v", s.Keys())
	}
	_, err = parse(t, "[sweep]\na = {from=0,to=1,steps=2000}\nb = {from=0,to=1,steps=2000}").Sweep()
	wantError(t, err, "s.toml:3", "limit")
	_, err = parse(t, "[sweep]\na = []").Sweep()
	wantError(t, err, "s.toml:2", "list of values")
}

func TestASweepUndoesNothingSilently(t *testing.T) {
	const links = "network.links = [{ id = 'L', from = 1, to = 2 }, [1, 2], [2, 1]]\n[sweep]\n"
	for _, c := range []struct {
		axes, override string
		refused        bool
	}{
		{"'a.b' = [1]\na = [{ b = 2 }]", "seed=1", true},
		{"a = [{ b = 2 }]\n'a.b' = [1]", "seed=1", false},
		{"a = [{ b = 2 }]", "a.b=3", true},
		{"'a.b' = [1]", "a={ b = 3, c = 4 }", false},
		{"'network.links.L.mttf' = [1]", "network.links.1.mttf=2", true},
		{"'network.links.1-2#3.mttf' = [1]", "network.links.3.mttf=2", true},
		{"'network.links.1-2#2.mttf' = [1]", "network.links.3.mttf=2", false},
	} {
		s, err := parse(t, links+c.axes, c.override).Sweep()
		if err == nil {
			_, err = s.Point(0)
		}
		if (err != nil) != c.refused || err != nil && !strings.Contains(err.Error(), "would undo") {
			t.Errorf("%q with %s: error %v", c.axes, c.override, err)
		}
	}
}

func TestExpressions(t *testing.T) {
	read := func(expression string) (float64, error) {
		root := parse(t, "v = '="+expression+"'\n[parameters]\nx = 3\ny = '=2*x'\nloop = '=loop+1'\nday = '1d'\ncount = 4").Read()
		return root.Get("v").Float(), root.Err()
	}
	for expression, want := range map[string]float64{
		"-x^2": -9, "2^-1": 0.5, "2^3^2": 512, "1/2": 0.5, "y + day": 30, "max(1, x, 2) * min(x, y)": 9, "log(exp(2))": 2,
		"sqrt(16) * pi": 4 * math.Pi, "4000000000 * 4000000000": 1.6e19, "1e-3 * count": 0.004, "2 * -x^2": -18,
	} {
		if got, err := read(expression); err != nil || math.Abs(got/want-1) > 1e-15 {
			t.Errorf("%s = %v (%v), want %v", expression, got, err, want)
		}
	}
	for expression, word := range map[string]string{
		"x + qq": "qq at column 6", "1/0": "inf", "sqrt(-1)": "nan", "loop": "depends on itself", "2 x": "column 4",
		"len(x)": "unknown function", "x > 1": "not arithmetic", "7 // 2": "column 4", "exp(1, 2)": "arguments",
	} {
		_, err := read(expression)
		wantError(t, err, "s.toml:", word)
	}
}

func TestDurations(t *testing.T) {
	read := func(source string) (float64, error) {
		root := parse(t, source).InSeconds("mobility", "traffic").Read()
		return root.Get("a").LawUnit().Duration() + root.Get("b").Duration(), root.Err()
	}
	for source, want := range map[string]float64{
		"a = '600 min'\nb = 0": 10, "a = '1y'": 8760, "a = '1h 30m'\nb = '2 Days'": 49.5, "time_unit = 'd'\na = 1\nb = '12h'": 1.5, "a = '1h'\n[mobility]": 3600, "time_unit = 'us'\na = '1ms'": 1000,
	} {
		if got, err := read(source); err != nil || got != want {
			t.Errorf("%q: %v (%v), want %v", source, got, err, want)
		}
	}
	for source, word := range map[string]string{
		"a = 1\nb = '1h'": "time_unit", "a = '1h'\nb = '=2'": "time_unit", "a = 5\n[traffic]": "time_unit",
		"a = '5 moons'": "not a duration", "a = '6m'": "ambiguous", "a = '5'": "remove the quotes", "a = '-1h'": "negative", "a = nan": "not a number", "a = '1e999h'": "not finite",
	} {
		_, err := read(source)
		wantError(t, err, word)
	}
}

func TestDeepNestingIsRefused(t *testing.T) {
	for _, source := range []string{"a = " + strings.Repeat("[", 1e6), "a = " + strings.Repeat("{a=", 1e6), strings.Repeat("a.", 1e6) + "a = 1", "[" + strings.Repeat("a.", 1e6) + "a]"} {
		_, err := Parse("s.toml", []byte("\n"+source), nil)
		wantError(t, err, "s.toml:2", "nested")
	}
}

// Whatever parses must come back the same from the text that TOML writes.
func FuzzRoundTrip(f *testing.F) {
	f.Add(strings.Replace(awkward, "when = 1979-05-27 07:32:00Z", "x = [inf, 1e21, 2.0, \"\\u007f\\b\"]", 1))
	f.Add("[a.b.c.d]\n'' = {}\n[sweep]\nx.y = [1]")
	f.Fuzz(func(t *testing.T, source string) {
		d, err := Parse("s.toml", []byte(source), nil)
		if err != nil {
			return
		}
		_, _ = d.Sweep()
		again, err := Parse("s.toml", []byte(d.TOML()), nil)
		if err != nil && strings.Contains(err.Error(), "nested") {
			return
		}
		if err != nil || !reflect.DeepEqual(again.Plain(), d.Plain()) {
			t.Errorf("wrote %q, which reads differently (%v)", d.TOML(), err)
		}
	})
}
