package main

import (
	"bytes"
	"flag"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"dessim.example/dessim.git/scenarios"
)

var full = flag.Bool("full", false, "validate every bundled scenario, and run the manual's slow commands to their end")

// costlyVariants maps each of the slowest scenarios to one that checks the same
// solver against the same kind of simulation. A coarser precision would save
// little, since the verdicts set the effort. .ci/installation validates them all.
var costlyVariants = map[string]string{
	"mission-nodes": "mission", "mission-range": "mission", "mission-table-2": "mission",
	"mobile-failures": "mobile-grid-11", "mobile-grid-6": "mobile-grid-11", "mobile-grid-27": "mobile-grid-11",
	"topology-c": "topology-c-repair", "topology-d": "topology-c-repair", "topology-d-shadowing": "topology-c-shadowing",
	"redundancy-b": "redundancy-a", "backhaul-b": "backhaul", "aodv-grid-27": "aodv-grid-11",
}

// validated lists what [TestBundledScenariosAgree] runs by default.
func validated() []string {
	return slices.DeleteFunc(allBundled(), func(name string) bool { return costlyVariants[name[len(scenarios.BundledPrefix):]] != "" })
}

func TestBundledScenariosAgree(t *testing.T) {
	t.Parallel()
	names := validated()
	for variant, checked := range costlyVariants {
		if !slices.Contains(allBundled(), scenarios.BundledPrefix+variant) || !slices.Contains(names, scenarios.BundledPrefix+checked) {
			t.Errorf("%s does not stand in for %s", checked, variant)
		}
	}
	if *full {
		names = nil
	}
	var out bytes.Buffer
	book := filepath.Join(t.TempDir(), "book.html")
	if code := execute(t.Context(), append([]string{"validate", "--workers", "1", "--report", book}, names...), &out, &out); code != 0 {
		t.Errorf("exit code %d:\n%s", code, &out)
	}
	for _, paper := range []string{"Dominiak et al. 2007", "Egeland and Engelstad 2009", "Kharbash and Wang 2007", "Rak 2014", "Xiang and Yang 2017"} {
		if !regexp.MustCompile(`(?m)^` + paper + ` +[1-9]\d* +0 +0 `).Match(out.Bytes()) {
			t.Errorf("the summary has no agreement for %s", paper)
		}
	}
}
