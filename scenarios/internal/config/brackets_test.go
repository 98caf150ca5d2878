package config

import (
	"errors"
	"strings"
	"testing"
)

func TestAMissingBracketIsBlamedOnItsOwnLine(t *testing.T) {
	const whole = `title = "a [ b" # and [ this
measures = ["mtff"]

[network]
links = [
  ["a", "b"], ["b", "c"],
  ["c", "d"],
  { from = "a", to = "d" },
]
terminals = ["a", "d"]

[run]
times = { from = 0, to = 1, steps = 3 }
`
	for _, c := range []struct {
		old, new, want string
		line           int
	}{
		{`"mtff"]`, `"mtff"`, "never closed", 2},
		{`[network]`, `[network`, "never closed", 4},
		{`"b"], [`, `"b", [`, "never closed", 6},
		{`["c", "d"]`, `["c", "d"`, "never closed", 7},
		{`"d" }`, `"d"`, "{ is never closed", 8},
		{"},\n]", "},\n", "never closed", 5},
		{`["a", "d"]`, `["a", "d"`, "never closed", 10},
		{`3 }`, `3`, "{ is never closed", 13},
		// Other mistakes keep their own lines, also when they unbalance the brackets.
		{`["c", "d"]`, `["c" "d"]`, "not valid TOML", 7},
		{`["c", "d"]`, `["c", "d]`, "not valid TOML", 7},
	} {
		_, err := Parse("s", []byte(strings.Replace(whole, c.old, c.new, 1)), nil)
		got, _ := errors.AsType[*Error](err)
		if got == nil || got.Line != c.line || !strings.Contains(got.Problem, c.want) || strings.Contains(got.Problem, "never") != strings.Contains(c.want, "never") {
			t.Errorf("%s: got %v, want %q on line %d", c.new, err, c.want, c.line)
		}
	}
}
