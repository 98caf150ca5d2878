package failure

import (
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// readSamples reads the times of an empirical law, in ascending order.
func readSamples(v config.Value, lifetimes bool) []float64 {
	times := config.ParseFile(v, fmt.Sprint("times ", lifetimes), func(f config.File) ([]table.Time, error) {
		data, err := text.Decode(f.Data)
		if err != nil {
			return nil, &config.Error{File: f.Name, Problem: "the file " + err.Error()}
		}
		times, err := table.Times(data, lifetimes)
		return times, f.Place(err)
	})
	if len(times) == 0 {
		v.Invalid("holds no times", "put one duration on each line")
	}
	samples := make([]float64, len(times))
	for i, t := range times {
		samples[i] = t.In(v.TimeUnit())
		// Without a unit in the heading, the scenario's rules on bare numbers apply.
		if !t.Headed || !(samples[i] > 0 && samples[i] <= math.MaxFloat64) {
			var written any = t.String()
			if t.Unit == "" {
				written = t.Amount
			}
			v.Record(v.Text(), t.Line, "", config.Cell{Key: "time", Value: written}).Get("time").LawUnit().PositiveDuration()
		}
	}
	slices.Sort(samples)
	return samples
}
