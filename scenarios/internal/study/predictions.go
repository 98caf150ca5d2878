package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/result"
)

// predictions is a user's CSV file of claimed values. It has a column "value",
// and may have "measure", "at" (or "t"), "of", "note", and one for any scenario key or
// parameter. A row applies to the points that have its values of those keys.
type predictions struct {
	file string
	// keys are the scenario keys among the columns, and byPoint lists the rows
	// by their values of those.
	keys    []string
	byPoint map[string][]prediction
	// used has the keys of byPoint that some point has matched.
	used sync.Map
}

// UnusedPredictions warns of the predictions that matched no point. Call it once
// every point of the sweep has been read.
func (p *Point) UnusedPredictions() (warnings result.Warnings) {
	for _, table := range p.predictions {
		var lines []int
		for id, rows := range table.byPoint {
			if _, used := table.used.Load(id); !used {
				for _, row := range rows {
					lines = append(lines, row.line)
				}
			}
		}
		if len(lines) > 0 {
			problem := fmt.Sprintf("Not judged, as they match no point that is run: %d of the predictions in %s, first at line %d. "+
				"Correct their keys, add their values to the sweep, or remove them.", len(lines), table.file, slices.Min(lines))
			warnings = p.warned(warnings, result.Warning{Code: string(Unused), Text: problem})
		}
	}
	return warnings
}

type prediction struct {
	line        int
	measure, of string
	// written is the abscissa as the file has it, and at its value.
	written   string
	at, value float64
}

func (p *Point) readPredictions(v config.Value, c *claim, keys []Key) {
	table := config.ParseFile(v, "predictions of "+c.measure.Name+" in "+v.TimeUnit(), func(f config.File) (*predictions, error) {
		return p.parsePredictions(f, c.measure)
	})
	if v.Err() != nil {
		return
	}
	var here []string
	for _, key := range table.keys {
		here = append(here, canonical(fmt.Sprint(p.Root.Find(key).Plain())))
	}
	id := strings.Join(here, "\x00")
	table.used.Store(id, true)
	p.predictions = append(p.predictions, table)
	for _, row := range table.byPoint[id] {
		if row.measure == "" || row.measure == c.measure.Name {
			c.addPrediction(v.Record(table.file, row.line, ""), row, keys)
		}
	}
	if len(c.values) > 0 {
		return
	}
	if !p.Root.Has("sweep") {
		v.Invalid("has no prediction for this scenario", "check its columns against the scenario's values")
	}
	p.Note("The check %q has no prediction for some points of the sweep.", c.name)
}

func (c *claim) addPrediction(record config.Value, row prediction, keys []Key) {
	if curve := c.measure.Curve; curve != "" && row.written == "" {
		record.Fail(c.measure.Name+" is a curve, and this prediction has no "+curve, "add a column named at")
	}
	i := slices.IndexFunc(keys, func(key Key) bool { return key.Of == row.of && sameAbscissa(key.At, row.at) })
	if i < 0 {
		record.Fail(fmt.Sprintf("%s has no row at %q of %q", c.measure.Name, row.written, row.of), "predict only at run.times, and for nodes and links that there are")
		return
	}
	if _, twice := c.values[keys[i]]; twice {
		record.Fail("this is a second prediction of the same value", "remove one, or head a column with the scenario key that tells them apart")
	}
	c.values[keys[i]] = row.value
}

// canonical spells numbers alike that agree to nine digits.
func canonical(cell string) string {
	if x, err := strconv.ParseFloat(cell, 64); err == nil {
		return strconv.FormatFloat(x, 'g', 9, 64)
	}
	return cell
}
