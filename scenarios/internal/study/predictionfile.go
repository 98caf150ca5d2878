package study

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// A predictionFile reads the rows of a file of [predictions] for one measure.
type predictionFile struct {
	*table.Table
	root    config.Value
	measure *Measure
	// columns has those that are no scenario keys, by their role.
	columns    map[string]int
	keys       []string
	keyColumns []int
}

var predictionRoles = map[string]string{
	"measure": "measure", "at": "at", "t": "at", "of": "of",
	"": "note", "note": "note", "notes": "note", "remark": "note", "remarks": "note", "comment": "note", "comments": "note",
}

var bracketed = regexp.MustCompile(`^(.+?)\s*[(\[]\s*(?:in )?(.+?)\s*[)\]]$`)

// cutUnit splits "t (min)" into its name and its unit.
func cutUnit(heading string) (name, unit string) {
	if m := bracketed.FindStringSubmatch(quantity.Narrow(heading)); m != nil {
		return m[1], m[2]
	}
	return heading, ""
}

func (p *Point) parsePredictions(f config.File, m *Measure) (*predictions, error) {
	data, err := text.Decode(f.Data)
	if err != nil {
		return nil, &config.Error{File: f.Name, Problem: "the file " + err.Error()}
	}
	t := table.Find(data, func(names []string) []int {
		for i, heading := range names {
			name, _ := cutUnit(heading)
			plain := table.Plain([]string{name, m.Name})
			if slices.Contains([]string{"value", "prediction", "predicted", plain[1]}, plain[0]) {
				return []int{i}
			}
		}
		return nil
	})
	if t == nil {
		return nil, &config.Error{File: f.Name, Line: 1, Problem: "there is no column of predictions", Remedy: `head it "value"`}
	}
	file := &predictionFile{Table: t, root: p.Root, measure: m, columns: map[string]int{"measure": -1, "at": -1, "of": -1}}
	if err := file.assignColumns(); err != nil {
		return nil, f.Place(err)
	}
	all := &predictions{file: f.Name, keys: file.keys, byPoint: map[string][]prediction{}}
	return all, f.Place(t.Each(func(row table.Row) error {
		point, err := file.point(row)
		if err != nil {
			return err
		}
		one, err := file.prediction(row)
		all.byPoint[point] = append(all.byPoint[point], one)
		return err
	}))
}

func (f *predictionFile) assignColumns() error {
	parameters := f.root.Get("parameters")
	for i, heading := range f.Names {
		name, unit := cutUnit(strings.TrimLeft(heading, "# "))
		role, hasRole := predictionRoles[strings.ToLower(name)]
		key := f.scenarioKey(name)
		switch {
		case i == f.Keys[0]:
			if !convertible(unit, f.measure.Unit) && (unit != "%" || f.measure.Unit != "") {
				return &table.Error{Line: f.Header, Problem: fmt.Sprintf("%s is not measured in %q", f.measure.Name, unit), Remedy: "convert the values and remove the unit"}
			}
		case hasRole && !parameters.Has(name) && convertible(unit, Time):
			f.columns[role] = i
		case key != "" && convertible(unit, Time):
			f.keys, f.keyColumns = append(f.keys, key), append(f.keyColumns, i)
		default:
			known := append(slices.Clone(parameters.Names()), "measure", "at", "of", "note")
			return &table.Error{Line: f.Header, Problem: fmt.Sprintf("the column %q is no parameter or key of the scenario", heading), Remedy: config.Suggest(name, known)}
		}
	}
	f.Numeric = func(i int) (numeric, small bool) {
		return i == f.Keys[0] || i == f.columns["at"] || slices.Contains(f.keyColumns, i), false
	}
	return nil
}

// convertible reports whether a heading's unit can be converted to the wanted one.
// An m might be metres.
func convertible(unit, wanted string) bool {
	symbol, isTime := quantity.TimeUnit(unit)
	return unit == "" || unit == wanted || isTime && symbol != "m" && (wanted == Time || wanted == "h")
}

// scenarioKey returns the key that a heading names, or "". Case counts only
// where it tells two parameters apart.
func (f *predictionFile) scenarioKey(name string) string {
	candidates := []string{"parameters." + name, name}
	alike := slices.DeleteFunc(slices.Clone(f.root.Get("parameters").Names()), func(other string) bool { return !strings.EqualFold(other, name) })
	if len(alike) == 1 {
		candidates = append(candidates, "parameters."+alike[0])
	}
	for _, key := range append(candidates, strings.ToLower(name)) {
		if v := f.root.Find(key); v.Present() && !v.IsTable() {
			return key
		}
	}
	return ""
}

// point returns a row's values of the scenario's keys, as [predictions] joins them.
func (f *predictionFile) point(row table.Row) (string, error) {
	values := make([]string, len(f.keys))
	for k, column := range f.keyColumns {
		cell := row.Cell(column)
		_, err := strconv.ParseFloat(fmt.Sprint(f.root.Find(f.keys[k]).Plain()), 64)
		if err == nil && cell != "" && !strings.HasPrefix(cell, "=") || quantity.IsError(cell) || quantity.IsNumber(cell) {
			x, err := f.time(row, column, f.root.TimeUnit())
			if err != nil {
				return "", err
			}
			cell = quantity.Format(x)
		} else if strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false") {
			cell = strings.ToLower(cell)
		}
		values[k] = canonical(cell)
	}
	return strings.Join(values, "\x00"), nil
}

// time reads a cell that may have a unit of time, of its own or in brackets in its heading.
func (f *predictionFile) time(row table.Row, column int, in string) (float64, error) {
	_, unit := cutUnit(f.Names[column])
	unit, _ = quantity.TimeUnit(unit)
	d, fault := f.Values().Duration(row.Cell(column), quantity.Context{Unit: unit, Long: true})
	if fault != nil && !strings.ContainsAny(row.Cell(column), "0123456789") {
		_, fault = f.Values().Number(row.Cell(column), false)
	}
	return d.In(in), f.Refuse(row, column, fault)
}

func (f *predictionFile) prediction(row table.Row) (p prediction, err error) {
	p = prediction{line: row.Line, measure: strings.ToLower(row.Cell(f.columns["measure"])), of: row.Cell(f.columns["of"]), written: row.Cell(f.columns["at"])}
	if quantity.IsError(row.Cell(f.columns["measure"])) {
		_, err = f.Number(row, f.columns["measure"], false)
		return p, err
	}
	if p.measure != "" && p.measure != strings.ToLower(f.measure.Name) {
		return p, nil
	}
	p.measure = f.measure.Name
	switch {
	case p.written == "" || f.measure.Curve == "":
	case f.measure.Curve == "time":
		p.at, err = f.time(row, f.columns["at"], f.root.TimeUnit())
	default:
		p.at, err = f.Number(row, f.columns["at"], false)
	}
	if err == nil {
		p.value, err = f.value(row)
	}
	return p, err
}

func (f *predictionFile) value(row table.Row) (float64, error) {
	column := f.Keys[0]
	if x, _ := strconv.ParseFloat(row.Cells[column], 64); math.IsInf(x, 0) {
		return x, nil
	}
	switch f.measure.Unit {
	case Time:
		return f.time(row, column, f.root.TimeUnit())
	case "h":
		return f.time(row, column, "h")
	case "", "%":
	default:
		return f.Number(row, column, false)
	}
	digits, percent := strings.CutSuffix(row.Cells[column], "%")
	_, unit := cutUnit(f.Names[column])
	percent = percent || unit == "%"
	x, fault := f.Values().Number(digits, percent || f.measure.Unit == "%")
	if percent && f.measure.Unit == "" {
		x = quantity.Shift(x, -2)
	}
	return x, f.Refuse(row, column, fault)
}
