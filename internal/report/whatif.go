package report

import (
	"fmt"
	"io"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

func whatIfText(out io.Writer, in *result.Inspection) {
	w := in.WhatIf
	line := "With " + text.FirstFew(w.Down, 8) + " down, nobody loses service."
	if len(w.Lost) > 0 {
		line = fmt.Sprintf("With %s down, service is lost at %s, with %s of the weight of %s that had it: %s.",
			text.FirstFew(w.Down, 8), Count(len(w.Lost), "node"), Number(float64(w.LostWeight)), Number(float64(w.Weight)), few(w.Lost, len(w.Lost), 30))
	}
	line += " The network as a whole is " + upOrDown(w.Up) + "."
	fmt.Fprint(out, "\n", Wrap("", line))
	switch {
	case w.SinglePoints == nil:
	case len(w.SinglePoints) == 0:
		fmt.Fprintln(out, "\nNo new single point of failure appears.")
	default:
		pointsText(out, "New single points of failure", in, w.SinglePoints)
	}
}

// whatIfPoints puts the parts that are down, as one, before the new single points.
func whatIfPoints(w *result.WhatIf) []result.SinglePoint {
	return append([]result.SinglePoint{{
		Kind: "down", ID: strings.Join(w.Down, "; "), LostWeight: w.LostWeight, CutsTerminals: !w.Up,
		Behind: result.NodeSet{Count: len(w.Lost), Weight: w.LostWeight, IDs: w.Lost},
	}}, w.SinglePoints...)
}
