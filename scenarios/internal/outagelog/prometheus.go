package outagelog

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
)

var labelPair = regexp.MustCompile(`(\w+)="?([^",}]*)`)

// seriesName reads a name that may be a series of Prometheus, as in up{instance="a:9100"}.
func seriesName(heading string) Name {
	labels := map[string]string{}
	if _, inside, found := strings.Cut(heading, "{"); found {
		for _, m := range labelPair.FindAllStringSubmatch(inside, -1) {
			labels[m[1]] = m[2]
		}
	}
	name := labelled(labels)
	name.Text = cmp.Or(name.Text, heading)
	return name
}

// labelled names a series by the label that is likeliest to be its host.
func labelled(labels map[string]string) Name {
	name := Name{Check: labels["job"] + " " + labels["instance"]}
	for _, key := range []string{"host", "hostname", "node", "nodename", "monitor_name", "target", "instance", "job"} {
		name.Text = cmp.Or(name.Text, labels[key])
	}
	return name
}

// samples reads a series with pairs of a time and a value, or with a list of each.
func (j *jsonReader) samples(line int, metric, series map[string]any) error {
	labels := map[string]string{}
	for key, value := range metric {
		labels[key] = cellOf(value)
	}
	name := labelled(labels)
	name.Text = cmp.Or(name.Text, j.stem())
	values, ranged := series["values"].([]any)
	if !ranged {
		return fault(line, "this series has no values over time", "ask Prometheus for a range, with query_range")
	}
	j.statedKind = Samples
	j.note("Read series of Prometheus, where %s.", oneIsUp.about)
	times, _ := series["timestamps"].([]any)
	for i, value := range values {
		var stamp any
		if pair, _ := value.([]any); len(pair) == 2 {
			stamp, value = pair[0], pair[1]
		} else if i < len(times) {
			stamp = times[i]
		}
		number, _ := strconv.ParseFloat(cellOf(stamp), 64)
		at, dated := quantity.Unix(number)
		if !dated || j.saw(at, true) != nil {
			return fault(line, fmt.Sprintf("sample %d of %s has no Unix time", i+1, table.Quote(name.Text)), "export the series again")
		}
		s, err := j.seriesOf(name, line)
		if err == nil {
			err = j.addState(s, at, cellOf(value), oneIsUp, line)
		}
		if err != nil {
			return err
		}
	}
	return j.is(Changes)
}
