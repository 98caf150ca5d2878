package report_test

import (
	"encoding/json"
	"errors"
	"go/scanner"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/internal/report/page"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// modelNames returns every measure's name, and every table that a bundled
// scenario has, except those that are also fields of a results document.
func modelNames() (names []string) {
	for _, m := range scenarios.Measures() {
		names = append(names, m.Name)
	}
	table := regexp.MustCompile(`(?m)^\[+(\w+)`)
	for _, example := range scenarios.Examples() {
		for _, m := range table.FindAllStringSubmatch(example.Text, -1) {
			names = append(names, m[1])
		}
	}
	return slices.DeleteFunc(names, func(name string) bool {
		return slices.Contains([]string{"network", "plan", "published", "checks", "sweep"}, name)
	})
}

// namesIn returns the string literals of Go source that are one of the names,
// hold one that is no ordinary word, or are the ending of one, as "_cdf" is.
func namesIn(source []byte, names []string) (found []string) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
		text, _ := strconv.Unquote(literal)
		if kind == token.STRING && slices.ContainsFunc(names, func(name string) bool {
			return text == name || strings.Contains(name, "_") && strings.Contains(text, name) || strings.HasPrefix(text, "_") && strings.HasSuffix(name, text)
		}) {
			found = append(found, text)
		}
	}
	return found
}

func TestTheReportNamesNoMeasureOrTable(t *testing.T) {
	names := modelNames()
	if found := namesIn([]byte(`f("mtff", "_cdf", "radio", "see mean_hops", "fine")`), names); len(found) != 4 {
		t.Fatalf("the search finds only %q", found)
	}
	// These head fields of result.Explanation and result.Inspection.
	fields := map[string][]string{"explanation.go": {"availability", "unavailability"}, "inspection.go": {"demands"}}
	top, _ := filepath.Glob("*.go")
	below, _ := filepath.Glob("*/*.go")
	for _, file := range append(top, below...) {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		found := slices.DeleteFunc(namesIn(source, names), func(name string) bool { return slices.Contains(fields[file], name) })
		if len(found) > 0 && !strings.HasSuffix(file, "_test.go") {
			t.Errorf("%s knows %q; let the results say it", file, found)
		}
	}
}

func TestResultsThatDescribeNothingRenderWhole(t *testing.T) {
	var doc result.Document
	stored, err := os.ReadFile("../../scenarios/testdata/format1/results.json")
	if err != nil || json.Unmarshal(stored, &doc) != nil || len(doc.Results) == 0 || doc.Measures != nil {
		t.Fatal("no results of version 0.1.0:", err)
	}
	doc.Results[0].Note = "one remark; another"
	lines := report.NewSheet(&doc, report.Groups(&doc)).Lines
	if rows := slices.DeleteFunc(lines, func(l report.Line) bool { return l.Cells == nil }); len(rows) != len(doc.Results) {
		t.Errorf("%d lines for %d rows", len(rows), len(doc.Results))
	}
	var table, html strings.Builder
	if err := errors.Join(report.Table(&table, &doc), page.Report(&html, page.Run{Doc: &doc, Figures: figure.All(&doc, nil)})); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(table.String(), "one remark; another") || !strings.Contains(html.String(), "one remark; another") || !strings.Contains(html.String(), "<figure>") {
		t.Errorf("the note or the figures are lost:\n%s", &table)
	}
}
