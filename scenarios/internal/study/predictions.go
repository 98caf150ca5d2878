package study

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/internal/config"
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

// UnusedPredictions notes the predictions that matched no point. Call it once
// every point of the sweep has been read.
func (p *Point) UnusedPredictions() (notes []string) {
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
			notes = append(notes, fmt.Sprintf("Not judged, as they match no point that is run: %d of the predictions in %s, first at line %d.", len(lines), table.file, slices.Min(lines)))
		}
	}
	return notes
}

type prediction struct {
	line            int
	measure, at, of string
	value           float64
}

func (p *Point) readPredictions(v config.Value, c *claim, keys []Key) {
	table := config.ParseFile(v, "predictions of "+c.measure.Name, func(f config.File) (*predictions, error) {
		return p.parsePredictions(f, c.measure.Name)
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
			c.addPrediction(v.Record(table.file, row.line, "", map[string]any{"at": cellValue(row.at)}), row, keys)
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
	var at float64
	switch curve := c.measure.Curve; {
	case curve != "" && row.at == "":
		record.Fail(c.measure.Name+" is a curve, and this prediction has no "+curve, "add a column named at")
	case curve == "time" && cellValue(row.at) == any(row.at):
		at = record.Get("at").Duration()
	case curve != "":
		at = record.Get("at").Float()
	}
	i := slices.IndexFunc(keys, func(key Key) bool { return key.Of == row.of && sameAbscissa(key.At, at) })
	if i < 0 {
		record.Fail(fmt.Sprintf("%s has no row at %q of %q", c.measure.Name, row.at, row.of), "predict only at run.times, and for nodes and links that there are")
		return
	}
	if _, twice := c.values[keys[i]]; twice {
		record.Fail("this is a second prediction of the same value", "remove one, or head a column with the scenario key that tells them apart")
	}
	c.values[keys[i]] = row.value
}

func (p *Point) parsePredictions(f config.File, measure string) (*predictions, error) {
	data, err := text.Decode(f.Data)
	if err != nil {
		return nil, &config.Error{File: f.Name, Problem: err.Error()}
	}
	valueNames := []string{"value", "prediction", "predicted", measure}
	for _, separator := range ",;\t" {
		r := csv.NewReader(bytes.NewReader(data))
		r.Comma, r.Comment, r.FieldsPerRecord = separator, '#', -1
		// The header may stand below a title.
		for header, err := r.Read(); err == nil; header, err = r.Read() {
			if columnOf(header, valueNames...) >= 0 {
				return p.readPredictionRows(f.Name, r, header, columnOf(header, valueNames...))
			}
		}
	}
	return nil, &config.Error{File: f.Name, Line: 1, Problem: "there is no column of predictions", Remedy: `head it "value"`}
}

func columnOf(header []string, names ...string) int {
	return slices.IndexFunc(header, func(cell string) bool { return slices.Contains(names, strings.ToLower(strings.TrimSpace(cell))) })
}

func (p *Point) readPredictionRows(file string, r *csv.Reader, header []string, valueColumn int) (*predictions, error) {
	table := &predictions{file: file, byPoint: map[string][]prediction{}}
	var keyColumns []int
	headerLine, _ := r.FieldPos(0)
	for i, name := range header {
		name = strings.TrimSpace(name)
		if i == valueColumn || columnOf([]string{name}, "", "measure", "at", "t", "of", "note") == 0 && !p.Root.Get("parameters").Has(name) {
			continue
		}
		key := "parameters." + name
		if !p.Root.Find(key).Present() {
			key = name
		}
		if v := p.Root.Find(key); !v.Present() || v.IsTable() {
			known := append(slices.Clone(p.Root.Get("parameters").Names()), "measure", "at", "of", "note")
			return nil, &config.Error{File: file, Line: headerLine, Problem: fmt.Sprintf("the column %q is no parameter or key of the scenario", name), Remedy: config.Suggest(name, known)}
		}
		table.keys, keyColumns = append(table.keys, key), append(keyColumns, i)
	}
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return table, nil
		} else if err != nil {
			return nil, &config.Error{File: file, Problem: err.Error(), Remedy: "save it again as CSV"}
		}
		if strings.TrimSpace(strings.Join(cells, "")) == "" {
			continue
		}
		cell := func(i int) string { return cellAt(cells, i, r.Comma) }
		row := prediction{measure: cell(columnOf(header, "measure")), at: cell(columnOf(header, "at", "t")), of: cellAt(cells, columnOf(header, "of"), ',')}
		row.line, _ = r.FieldPos(0)
		if len(cells) > len(header) && strings.Join(cells[len(header):], "") != "" {
			return nil, &config.Error{File: file, Line: row.line, Problem: "the row has more cells than the header", Remedy: "write decimals with a point"}
		}
		row.value, err = strconv.ParseFloat(cell(valueColumn), 64)
		if err != nil || math.IsNaN(row.value) {
			return nil, &config.Error{File: file, Line: row.line, Problem: fmt.Sprintf("the prediction %q is not a number", cell(valueColumn)), Remedy: "write it like 0.975"}
		}
		var point []string
		for _, i := range keyColumns {
			point = append(point, canonical(cell(i)))
		}
		id := strings.Join(point, "\x00")
		table.byPoint[id] = append(table.byPoint[id], row)
	}
}

// cellAt returns a cell that may be absent. Where commas do not separate
// cells, they are decimal commas.
func cellAt(cells []string, i int, separator rune) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	cell := text.Uncell(strings.TrimSpace(cells[i]))
	if separator != ',' {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	return cell
}

func cellValue(cell string) any {
	if x, err := strconv.ParseFloat(cell, 64); err == nil {
		return x
	}
	return cell
}

// canonical spells numbers alike that agree to nine digits.
func canonical(cell string) string {
	if x, ok := cellValue(cell).(float64); ok {
		return strconv.FormatFloat(x, 'g', 9, 64)
	}
	return cell
}
