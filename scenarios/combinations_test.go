package scenarios_test

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// refusals gathers what the test of pairs found refused, by reason.
type refusals struct {
	measures, pairs map[string][]pairing
}

// incidental is the name of a part of the test's own network.
var incidental = regexp.MustCompile(`\b(node|link) "?(van|[a-z]-[a-z]|[a-z])\b"?`)

func add(to *map[string][]pairing, p pairing, why string) {
	if *to == nil {
		*to = map[string][]pairing{}
	}
	why = incidental.ReplaceAllString(why, "a $1")
	(*to)[why] = append((*to)[why], p)
}

func (r *refusals) measure(p pairing, why string) { add(&r.measures, p, why) }
func (r *refusals) pair(p pairing, why string)    { add(&r.pairs, p, why) }

// measureRows has a row for each reason: the features that give it, and the measures that it rules out.
func (r *refusals) measureRows() (rows []string) {
	for why, pairs := range r.measures {
		var causes, measures []string
		for _, p := range pairs {
			causes, measures = append(causes, p.b.name), append(measures, "`"+p.measure+"`")
		}
		rows = append(rows, fmt.Sprintf("| %s | %s | Each %s |\n", listed(causes), listed(measures), why))
	}
	return rows
}

// pairRows joins, for each reason, the features that refuse just the same others.
func (r *refusals) pairRows() (rows []string) {
	for why, pairs := range r.pairs {
		others := map[string][]string{}
		for _, p := range pairs {
			others[p.a.name], others[p.b.name] = append(others[p.a.name], p.b.name), append(others[p.b.name], p.a.name)
		}
		for len(others) > 0 {
			most := slices.MaxFunc(slices.Sorted(maps.Keys(others)), func(a, b string) int { return len(distinct(others[a])) - len(distinct(others[b])) })
			right := listed(others[most])
			left := slices.DeleteFunc(slices.Sorted(maps.Keys(others)), func(name string) bool { return listed(others[name]) != right })
			rows = append(rows, fmt.Sprintf("| %s | %s | %s |\n", listed(left), right, why))
			for name := range others {
				others[name] = slices.DeleteFunc(others[name], func(other string) bool { return slices.Contains(left, other) })
				if len(others[name]) == 0 || slices.Contains(left, name) {
					delete(others, name)
				}
			}
		}
	}
	return rows
}

func distinct(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
func listed(names []string) string     { return strings.Join(distinct(names), ", ") }

// compareWithManual keeps the manual's tables true, and so shows in review any
// pair that stops working.
func (r *refusals) compareWithManual(t *testing.T) {
	const page, rule = "../docs/combinations.md", "|---|---|---|\n"
	tables := [][]string{r.pairRows(), r.measureRows()}
	text := string(readFile(t, page))
	want := regexp.MustCompile(regexp.QuoteMeta(rule)+`(\|.*\n)*`).ReplaceAllStringFunc(text, func(string) string {
		rows := tables[0]
		tables = tables[1:]
		return rule + strings.Join(distinct(rows), "")
	})
	if *update {
		if err := os.WriteFile(page, []byte(want), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if text != want {
		t.Error("the refused pairs have changed; if that is meant, run: go test ./scenarios -run Pair -update")
	}
}
