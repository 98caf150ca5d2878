package campaign

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// A RawWriter writes every sample as a row of CSV.
type RawWriter struct {
	csv   *csv.Writer
	swept []string
}

// NewRawWriter writes the header, which starts with the swept keys.
func NewRawWriter(w io.Writer, swept []string) *RawWriter {
	r := &RawWriter{csv.NewWriter(w), swept}
	header := slices.Concat(swept, []string{"replication", "measure", "at", "of", "value", "numerator", "denominator", "censored"})
	for i := range header {
		header[i] = text.Cell(header[i])
	}
	_ = r.csv.Write(header) // Flush reports any error
	return r
}

// Point returns the receiver of the samples of the point with these values.
func (r *RawWriter) Point(values map[string]any) func(int64, *study.Row, study.Sample) {
	var cells []string
	for _, key := range r.swept {
		cells = append(cells, text.Cell(fmt.Sprint(values[key])))
	}
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	return func(replication int64, row *study.Row, s study.Sample) {
		if row.Complement() {
			s.Y = s.X - s.Y
		}
		at, value := "", ""
		if row.Measure.Curve != "" {
			at = number(row.At)
		}
		// A censored time is in the numerator only, where no mean will find it.
		if s.X != 0 && !s.Censored {
			value = number(s.Y / s.X)
		}
		_ = r.csv.Write(append(cells, strconv.FormatInt(replication+1, 10), row.Measure.Name, at, text.Cell(row.Of),
			value, number(s.Y), number(s.X), strconv.FormatBool(s.Censored)))
	}
}

// Flush finishes the file, and reports any error in writing it.
func (r *RawWriter) Flush() error {
	r.csv.Flush()
	return r.csv.Error()
}
