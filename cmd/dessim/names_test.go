//go:build unix

package main

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

// Every name that a user chooses is here a formula, with codes that a terminal
// obeys, a character that XML forbids, and markup.
var awkwardScenario = strings.ReplaceAll(`
title = "NAME"
paper = "NAME"
measures = ["availability", "birnbaum", "node_availability", "reliability"]
[network]
nodes = [{ id = "NAME1", label = "NAME", x = 0, y = 0 }, { id = "NAME2", x = 1, y = 0 }, { id = "NAME3", x = 1, y = 1 }]
links = [["NAME1", "NAME2"], ["NAME2", "NAME3"], { from = "NAME1", to = "NAME2", id = "NAME4" }]
gateways = ["NAME1"]
[failure.links]
mttf = 10
mttr = 1
[[checks]]
name = "NAME"
measure = "availability"
formula = "0.9"
[run]
times = [1, 2]
horizon = 30
replications = 20
`, "NAME", `=x();=x()\u001b[31m\u009b\u202e\ufffe\r<b>&$\\input{a}`)

var (
	rawCode = regexp.MustCompile("[\x1b\r\u009b\u202e\ufffe]")
	// JSON is for programs, and keeps names as they are.
	replayData = regexp.MustCompile(`id="trace">[^<]*`)
	liveInCell = regexp.MustCompile(`(^|;)=x`)
)

func TestNamesStayText(t *testing.T) {
	path, dir := scenariotest.Write(t, awkwardScenario), t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	outputs := map[string]string{}
	keep := func(name string, code int, command string, more ...string) {
		outputs[name], outputs[name+" stderr"] = dessim(t, code, append(strings.Fields(command), append(more, path)...)...)
	}
	pair := []string{"--set", "network.gateways=", "--set", `measures=["availability"]`, "--set", "network.links=" + `[["\u001b\ufffe$\\input{a}|", "=x"]]`, "--set", "network.nodes="}
	for _, format := range []string{"table", "csv"} {
		keep("run."+format, 0, "run --format "+format, "--out", dir, "--raw", "--trace", in("trace.csv"), "--figures", dir, "--report", in("report.html"))
		keep("sweep."+format, 0, "run --format "+format, "--set", `sweep.paper=["=x\u001b\ufffe", "b"]`, "--figures", in("swept"))
		keep("inspect."+format, 0, "inspect --format "+format)
		keep("explain."+format, 0, "explain --format "+format)
		keep("chain."+format, 0, "explain --chain --format "+format)
		keep("products."+format, 0, "explain --format "+format, pair...)
		keep("validate."+format, 1, "validate --format "+format, path)
	}
	keep("chain.dot", 0, "explain --chain --format dot")
	keep("chain.svg", 0, "explain --chain --format svg")
	keep("latex", 0, "explain --format latex", pair...)
	keep("mistake", 2, "run", "--set", `network.gateways=["\u001b"]`)
	if !strings.Contains(outputs["latex"], `\textbackslash{}x1b\textbackslash{}ufffe\$\textbackslash{}input\{a\}\textbar{}`) {
		t.Errorf("LaTeX is %q", outputs["latex"])
	}
	for _, pattern := range []string{"*.csv", "*.svg", "swept/*.svg", "*.html"} {
		names, _ := filepath.Glob(in(pattern))
		if len(names) == 0 {
			t.Errorf("nothing matches %s", pattern)
		}
		for _, name := range names {
			data, _ := os.ReadFile(name)
			outputs[name] = replayData.ReplaceAllString(string(data), "")
		}
	}
	for name, content := range outputs {
		if at := rawCode.FindStringIndex(content); at != nil {
			t.Errorf("%s has a raw code after %q", name, content[max(0, at[0]-60):at[1]])
		}
		switch filepath.Ext(name) {
		case ".csv":
			checkCells(t, name, content)
		case ".svg":
			checkXML(t, name, content)
		}
	}
}

func checkCells(t *testing.T, name, content string) {
	rows, err := csv.NewReader(strings.NewReader(content)).ReadAll()
	if err != nil {
		t.Errorf("%s: %v", name, err)
	}
	for _, row := range rows {
		for _, cell := range row {
			if liveInCell.MatchString(cell) {
				t.Fatalf("%s has the formula %q", name, cell)
			}
		}
	}
}

func checkXML(t *testing.T, name, content string) {
	var err error
	for decoder := xml.NewDecoder(strings.NewReader(content)); err == nil; {
		_, err = decoder.Token()
	}
	if !errors.Is(err, io.EOF) || strings.Contains(content, "<b>") {
		t.Errorf("%s is not well formed, or has a name as markup: %v", name, err)
	}
}
