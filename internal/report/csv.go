package report

import (
	"cmp"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// csvColumns follow the swept keys, in the order of appendRecord.
var csvColumns = []string{
	"measure", "at", "of", "check", "unit",
	"value", "stderr", "low", "high", "samples", "censored",
	"analytic", "analytic_stderr", "analytic_low", "analytic_high", "kind", "method",
	"verdict", "status", "seed", "note",
}

// csvHeader adds two columns for the errors of claims, if there are any.
func csvHeader(claims bool) []string {
	if claims {
		return append(slices.Clip(csvColumns), "relative_error", "complement_error")
	}
	return csvColumns
}

func hasClaims(doc *result.Document) bool {
	return slices.ContainsFunc(doc.Results, func(r result.Row) bool { return r.Check != "" })
}

// CSV writes a line for each row of doc, with numbers in full and missing
// values empty. Text that a spreadsheet would run as a formula is defused.
func CSV(w io.Writer, doc *result.Document) error {
	out := csv.NewWriter(w)
	var record []string
	for _, key := range doc.Swept {
		record = append(record, text.Cell(key))
	}
	claims := hasClaims(doc)
	record = append(record, csvHeader(claims)...)
	spreads := slices.ContainsFunc(doc.Results, func(r result.Row) bool { return r.Spread != nil })
	if spreads {
		record = append(record, spreadColumns...)
	}
	if err := out.Write(record); err != nil {
		return err
	}
	for i := range doc.Results {
		record = appendRecord(record[:0], doc, &doc.Results[i], claims)
		if spreads {
			record = append(record, spreadCells(doc.Results[i].Spread)...)
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func appendRecord(record []string, doc *result.Document, row *result.Row, claims bool) []string {
	for _, key := range doc.Swept {
		record = append(record, settingCell(row.Point[key]))
	}
	record = append(record, row.Measure, full(row.At), text.Cell(string(row.Of)), text.Cell(string(row.Check)), row.Unit)
	if s := row.Simulated; s != nil {
		record = append(record, full(&s.Value), full(&s.Stderr), full(&s.Low), full(&s.High),
			strconv.FormatInt(s.Samples, 10), strconv.FormatInt(s.Censored, 10))
	} else {
		record = append(record, "", "", "", "", "", "")
	}
	if a := row.Analytic; a != nil {
		value := a.Digits
		if value == "" {
			value = full(&a.Value)
		}
		record = append(record, value, full(a.Stderr), full(a.Low), full(a.High), a.Kind, text.Cell(a.Method))
	} else {
		record = append(record, "", "", "", "", "", "")
	}
	note := string(row.Note)
	if row.Covers != nil {
		note = strings.TrimSuffix("covers "+Covered(row.Covers)+"; "+note, "; ")
	}
	record = append(record, string(row.Verdict), row.Status, strconv.FormatInt(doc.Seed, 10), text.Cell(note))
	if claims {
		a := cmp.Or(row.Analytic, &result.Analytic{})
		record = append(record, full(a.RelativeError), full(a.ComplementError))
	}
	return record
}

// full formats n with the digits that read back as n, as JSON does.
func full(n *result.Number) string {
	if n == nil || math.IsNaN(float64(*n)) {
		return ""
	}
	return spell(*n)
}

// settingCell spells the value of a key, and defuses it unless it is a number.
func settingCell(value any) string {
	if _, ok := numeric(value); ok {
		return spell(value)
	}
	return text.Cell(spell(value))
}

// spreadColumns are the headings of spreadCells.
var spreadColumns = []string{"p05", "p50", "p95", "matters_most"}

func spreadCells(s *result.Spread) []string {
	if s == nil {
		return make([]string, len(spreadColumns))
	}
	return []string{full(&s.P05), full(&s.P50), full(&s.P95), text.Cell(s.MattersMost)}
}
