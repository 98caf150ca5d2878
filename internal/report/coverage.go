package report

import (
	"fmt"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// weighted reports whether the weights say more than the counts of nodes.
func weighted(c *result.Coverage) bool {
	return c.AllWeight > 0 && (float64(c.Weight) != float64(c.Nodes) || float64(c.AllWeight) != float64(c.AllNodes))
}

// Covered says in a few words whom a value covers, or is "" if that is everyone.
func Covered(c *result.Coverage) string {
	switch {
	case c == nil:
		return ""
	case weighted(c) && c.Weight < c.AllWeight:
		return fmt.Sprintf("%s of %s users", Number(float64(c.Weight)), Number(float64(c.AllWeight)))
	}
	return fmt.Sprintf("%d of %d nodes", c.Nodes, c.AllNodes)
}

// coverageSentence says whom some measures cover, and whom they leave out.
func coverageSentence(measures []string, c *result.Coverage) string {
	whom, others := Covered(c), Count(c.AllNodes-c.Nodes, "node")
	if weighted(c) && c.Weight < c.AllWeight {
		others = fmt.Sprintf("%s users at %s", Number(float64(c.AllWeight-c.Weight)), others)
	}
	verb := "covers"
	if len(measures) > 1 {
		verb = "cover"
	}
	return fmt.Sprintf("%s %s only %s. Left out are %s: %s.", strings.Join(measures, ", "), verb, whom, c.LeftOut, others)
}

// coverageSentences returns a sentence for each set of measures that leave the same nodes
// out. Where that changes along a sweep it gives the first point's, as each row has its own mark.
func coverageSentences(doc *result.Document) (sentences []string) {
	var (
		kinds    []result.Coverage
		measures [][]string
		seen     = map[string]bool{}
	)
	for i := range doc.Results {
		row := &doc.Results[i]
		if row.Covers == nil || seen[row.Measure] {
			continue
		}
		seen[row.Measure] = true
		k := slices.Index(kinds, *row.Covers)
		if k < 0 {
			k, kinds, measures = len(kinds), append(kinds, *row.Covers), append(measures, nil)
		}
		measures[k] = append(measures[k], row.Measure)
	}
	for k := range kinds {
		sentences = append(sentences, coverageSentence(measures[k], &kinds[k]))
	}
	return sentences
}
