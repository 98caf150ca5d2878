package failure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

var (
	// Any one of statingKeys gives a part a law, and any one of repairKeys its repair.
	statingKeys = []string{"failure_rate", "mttf", "lifetime", "availability", "unavailability"}
	repairKeys  = []string{"repair_rate", "mttr", "repair_time"}
)

// statesLaw reports whether a part's attributes give it a law.
func statesLaw(tags map[string]string) bool {
	return len(tags) > 0 && slices.ContainsFunc(statingKeys, func(key string) bool { return tags[key] != "" })
}

// A statement is what one table says about how a part fails.
type statement struct {
	at config.Value
	// hasLaw is false for a table with at most an age and the handlingKeys. A nil law that is
	// stated never fails.
	hasLaw bool
	law    *network.Law
	// saysRepair is true if repair is given, or ruled out in so many words.
	saysRepair bool
	// age is absent if the table gives none.
	age config.Value
	// dates, if set, says that the age is a date of installation, and reads it.
	dates *quantity.Calendar
	// byLength says that it uses a link's length, and so is yet to be read.
	byLength bool
	// fitted is set in the layer of a [Fitted] law, which has nothing else.
	fitted *network.Law
}

// oneOf returns which of some alternative keys a table has, or "".
func oneOf(t config.Value, keys ...string) string {
	for i, key := range keys {
		if t.Has(key) {
			t.Refuse("beside "+key, keys[i+1:]...)
			return key
		}
	}
	return ""
}

func readStatement(t config.Value) statement {
	s := statement{at: t}
	s.readAge()
	t.Get("age").LawUnit().Duration()
	checkHandling(t)
	life := oneOf(t, statingKeys...)
	repair := oneOf(t, repairKeys...)
	s.hasLaw, s.saysRepair = life != "", repair != ""
	switch life {
	case "":
		if s.saysRepair {
			t.Get(repair).Fail(t.Get(repair).Path()+" has no time to failure beside it", "add mttf, failure_rate or lifetime: a law is always stated whole")
		}
	case "availability", "unavailability":
		t.Refuse("beside a bare "+life+", which has no clock", "repair_rate", "mttr", "repair_time", "age", "installed")
		p := t.Get(life).Probability()
		s.law = &network.Law{Availability: p, Unavailability: complement(p)}
		if life == "unavailability" {
			s.law = &network.Law{Availability: complement(p), Unavailability: p}
		}
		if s.law.Unavailability == 0 {
			s.law = nil
		}
	default:
		law := &network.Law{Life: readTime(t, life), Repair: readTime(t, repair)}
		if law.Life != nil {
			s.law = law
		}
	}
	return s
}

// complement returns 1 − p as the decimal that the user meant: in binary,
// 1 − 0.999999999999 is wrong in the fifth digit.
func complement(p float64) float64 {
	_, decimals, _ := strings.Cut(strconv.FormatFloat(p, 'f', -1, 64), ".")
	if len(decimals) > 15 {
		return 1 - p
	}
	q, _ := strconv.ParseFloat(strconv.FormatFloat(1-p, 'f', len(decimals), 64), 64)
	return q
}

// readTime reads a rate, a mean or a distribution. It returns nil for a time
// that never ends.
func readTime(t config.Value, key string) *network.Dist {
	var mean float64
	switch key {
	case "":
		return nil
	case "lifetime", "repair_time":
		return readDist(t.Get(key))
	case "failure_rate", "repair_rate":
		mean = 1 / t.Get(key).In(study.PerTime).LawUnit().NonNegative()
	default:
		mean = t.Get(key).LawUnit().DurationOrInf()
		if mean == 0 {
			t.Get(key).Invalid("is not positive", "use a duration above 0")
		}
	}
	if math.IsInf(mean, 0) {
		return nil
	}
	return checkMean(t.Get(key), &network.Dist{Family: network.Exponential, Mean: mean})
}

var distKeys = map[network.Family][]string{
	network.Exponential: {"mean"}, network.Weibull: {"shape", "scale", "mean"}, network.Lognormal: {"mean", "sigma"},
	network.Gamma: {"shape", "mean"}, network.Uniform: {"min", "max"}, network.Fixed: {"value"}, network.Empirical: {"file"},
}

// readDist limits the shapes, because beyond that nearly all of a mean lies in
// draws too rare to be made, or nearly all draws round to 0.
func readDist(t config.Value) *network.Dist {
	if !t.IsTable() {
		t.Invalid("is not a distribution", `write one such as { dist = "weibull", shape = 2, mean = 1000 }, or use mttf and mttr`)
		return nil
	}
	d := &network.Dist{Family: network.Family(t.As(topology.Dist).Need("dist").Choice())}
	t.Only(append([]string{"dist"}, distKeys[d.Family]...)...)
	time := func(key string) float64 { return t.Need(key).LawUnit().PositiveDuration() }
	switch d.Family {
	case network.Exponential:
		d.Mean = time("mean")
	case network.Weibull:
		d.Shape = t.Need("shape").Between(0.1, 1000)
		if factor := math.Gamma(1 + 1/d.Shape); oneOf(t, "mean", "scale") == "mean" {
			d.Mean = time("mean")
			d.Scale = d.Mean / factor
		} else {
			d.Scale = time("scale")
			d.Mean = d.Scale * factor
		}
	case network.Lognormal:
		d.Mean, d.Sigma = time("mean"), t.Need("sigma").Between(1e-6, 5)
	case network.Gamma:
		d.Mean, d.Shape = time("mean"), t.Need("shape").Between(0.01, 1e6)
	case network.Uniform:
		d.Min, d.Max = t.Need("min").LawUnit().Duration(), time("max")
		d.Mean = d.Min/2 + d.Max/2
		if d.Max <= d.Min {
			t.Get("max").Invalid("is not above min", `raise it, or use dist = "fixed"`)
		}
	case network.Fixed:
		d.Mean = time("value")
	case network.Empirical:
		d.Samples = readSamples(t.Need("file"), strings.HasSuffix(t.Path(), "lifetime"))
		for _, x := range d.Samples {
			d.Mean += x / float64(len(d.Samples))
		}
	}
	return checkMean(t, d)
}

func checkMean(v config.Value, d *network.Dist) *network.Dist {
	const least, most = 1e-100, 1e100
	if !(d.Mean >= least && d.Mean <= most) {
		v.Invalid(fmt.Sprintf("makes a mean time of %g", d.Mean), fmt.Sprintf("keep it from %g to %g", least, most))
	}
	return d
}
