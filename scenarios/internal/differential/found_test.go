package differential

import (
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

func TestAFadedLinksUnhandledFailureIsCritical(t *testing.T) {
	doc := scenariotest.Run(t, `
measures = ["criticality"]
network.nodes = [{ id = "s", x = 0, y = 0 }, { id = "t", x = 100, y = 0 }]
network.links = [{ id = "risky", from = "s", to = "t" }, { id = "sure", from = "s", to = "t", unavailability = 0.1 }]
radio = { model = "shadowing", range = 100, psi = 2 }
failure.rules = [{ links = ["risky"], coverage = 0.5, unavailability = 0.2 }]
run = { replications = 200000, rare_events = "off" }
`)
	// The risky link fades half the time. It is unhandled with 0.1, and then critical unless
	// it has faded and the other is down. Otherwise it is out for just one reason with 0.45.
	const down, critical = 0.1 + (0.1+0.8*0.5)*0.1, 0.1*(1-0.5*0.1) + 0.45*0.1
	scenariotest.Near(t, scenariotest.Row(t, doc, "criticality", "risky"), critical/down)
}
