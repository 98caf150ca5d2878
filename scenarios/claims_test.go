package scenarios_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

// claimOfTwoLinks judges a check of two parallel links, each down by a chance q.
func claimOfTwoLinks(t *testing.T, method string, q float64, measure, check string) (result.Row, *result.Document) {
	t.Helper()
	doc := scenariotest.Run(t, fmt.Sprintf(`
measures = [%q]
network.links = [["s", "t"], ["s", "t"]]
failure.links.unavailability = %g
checks = [{ measure = %[1]q, %[3]s }]
run = { method = %[4]q, precision = 0.02 }`, measure, q, check, method))
	return doc.Results[1], doc
}

func TestClaimsAboutProbabilities(t *testing.T) {
	for _, c := range []struct {
		method         string
		q              float64
		measure, check string
		verdict        result.Text
		warns          bool
	}{
		{"analytic", 1e-5, "availability", `formula = "1 - 1e-10"`, result.Agrees, false},
		{"analytic", 1e-5, "availability", `formula = "1 - 9e-10"`, result.Disagrees, false},
		{"analytic", 1e-7, "availability", `formula = "1 - 2e-14"`, result.Disagrees, false},
		{"analytic", 1e-10, "availability", `formula = "1"`, result.Agrees, false},
		{"analytic", 1e-5, "unavailability", `formula = "1 - (2*0.99999 - 0.99999^2)"`, result.Agrees, false},
		{"analytic", 1e-10, "unavailability", `formula = "9e-20"`, result.Disagrees, false},
		{"analytic", 1e-3, "availability", `formula = "1.005", within = 0.01`, result.Disagrees, false},
		{"analytic", 1e-3, "unavailability", `formula = "-1e-6", within = 3`, result.Disagrees, false},
		{"analytic", 1e-3, "availability", `formula = "0.999^2", within = 0.01`, result.Agrees, true},
		{"analytic", 1e-3, "availability", `formula = "0.999^2", within = 0.01, scale = "value"`, result.Agrees, false},
		{"analytic", 1e-3, "availability", `formula = "0.999^2", within = 0.01, scale = "smaller"`, result.Disagrees, false},
		{"analytic", 1e-3, "availability", `formula = "1 - 1.005e-6", within = 0.01`, result.Agrees, false},
		{"analytic", 0.999, "unavailability", `formula = "0.999", within = 0.01`, result.Agrees, true},
		{"analytic", 0.123, "availability", `formula = "0.985", decimals = 3`, result.Agrees, false},
		{"analytic", 0.123, "availability", `formula = "0.984", decimals = 3`, result.Disagrees, false},
		{"analytic", 0.123, "availability", `formula = "0.985"`, result.Disagrees, false},
		{"simulate", 0.3, "availability", `formula = "0.91"`, result.Agrees, false},
		{"simulate", 0.3, "availability", `formula = "0.9"`, result.Disagrees, false},
		{"simulate", 0.3, "availability", `formula = "0.9", decimals = 1`, result.Agrees, false},
		{"simulate", 0.3, "availability", `formula = "0.88", within = 0.05`, result.Agrees, true},
		{"simulate", 0.3, "availability", `formula = "0.88", within = 0.05, scale = "smaller"`, result.Disagrees, false},
	} {
		row, doc := claimOfTwoLinks(t, c.method, c.q, c.measure, c.check)
		warns := slices.ContainsFunc(doc.Warnings, func(w result.Warning) bool { return w.Code == "complement" })
		if row.Verdict != c.verdict || warns != c.warns {
			t.Errorf("%+v: the claim %s, with the warnings %v", c, row.Verdict, doc.Warnings)
		}
	}
	scenariotest.Refused(t, `network.links = [{ from = "a", to = "b", mttf = 1 }]
checks = [{ measure = "mtff", formula = "1", within = 0.1, scale = "smaller" }]`, "scale", "only for a probability")
}

func TestAClaimHasAnErrorOnBothScales(t *testing.T) {
	row, _ := claimOfTwoLinks(t, "analytic", 0.1, "availability", `formula = "0.9801"`)
	value, rest := float64(*row.Analytic.RelativeError), float64(*row.Analytic.ComplementError)
	if math.Abs(value+0.01) > 1e-9 || math.Abs(rest-0.99) > 1e-9 {
		t.Errorf("off by %g of p and %g of 1 − p, want −0.01 and 0.99", value, rest)
	}
}
