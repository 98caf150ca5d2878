package comment

import (
	"slices"
	"testing"
)

const scenario = "#:schema s.json\r\ntitle = 'a' # not this\r\n\r\n# One,\r\n# two.\r\n#\r\n# seed = 3\r\n#\r\n# Three.\r\n# Try: this\r\n# and that\r\n\r\n# Later.\r\n" +
	"[run]\r\nk = 1 # no parameter\r\n[parameters] # mine\r\nk = 2 # attempts; 1 to 7\r\nm = 1\r\n[[sweep.cases]] # first\r\n[[sweep.cases]]\r\n"

func TestComments(t *testing.T) {
	for _, c := range [][2][]string{
		{Description(scenario), {"One, two.", "Three."}},
		{Opening(scenario)[3:], {"Try: this and that"}},
		{Description("[run]\n# About the table.\n"), nil},
		{{OnParameter(scenario, "k"), OnParameter(scenario, "m")}, {"attempts", ""}},
		{Description("# DECIDE: this\n# accept = []\n\n# Run this with: dessim run\n# Guessed.\n"), {"Guessed."}},
		{OnCases(scenario), {"first", ""}},
	} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
