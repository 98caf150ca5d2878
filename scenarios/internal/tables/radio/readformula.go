package radio

import (
	"errors"
	"fmt"

	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

// probes is at how many distances a formula is tried before random or moving
// nodes meet it. A mistake at any other ends the run that finds it.
const probes = 256

// readFormula returns radio.availability as a function of the distance.
func (s *settings) readFormula(p *study.Point, v config.Value) func(float64) (float64, error) {
	variable := "d"
	if p.Root.Get("parameters").Has(variable) {
		variable = "the distance" // which no expression can name
		p.Note("The parameter d hides the distance in radio.availability, which is then the same for every link in range.")
	}
	e := v.Expression(variable)
	if v.Err() == nil {
		s.formulaSteps = e.Steps(s.options.Range / 2)
	}
	return func(d float64) (float64, error) {
		chance, mistake := e.At(d)
		if mistake == nil && (chance < 0 || chance > 1) {
			mistake = e.Mistake(fmt.Sprintf("comes to %g, which is not a probability,", chance), "keep it from 0 to 1, as with min(1, …)", d)
		}
		if mistake != nil {
			return 0, mistake
		}
		return chance, nil
	}
}

// checkFormula tries the formula at the length of each link.
func (s *settings) checkFormula(p *study.Point, t config.Value) {
	if s.Model != radio.Formula {
		return
	}
	var lengths []float64
	long := 0
	for _, link := range fadingLinks(p) {
		switch length, fixed := fixedLength(p, link); {
		case !fixed:
		case radio.Within(length, s.Range):
			lengths = append(lengths, min(length, s.Range))
		default:
			long++
		}
	}
	if long > 0 {
		p.Note("%d of the listed links are longer than radio.range, and so never work.", long)
	}
	tries := len(lengths)
	if mobility.Of(p).Process.New != nil {
		for i := range probes {
			lengths = append(lengths, s.Range*float64(i+1)/probes)
		}
		tries += mostPanels
	}
	v := t.Get("availability")
	if tries*s.formulaSteps > config.MaxSteps {
		v.Invalid("has too many terms to work out at the length of every link", "shorten its sums, or use a closed form")
	}
	for i := 0; i < len(lengths) && v.Err() == nil; i++ {
		_, err := s.options.Availability(lengths[i])
		if mistake, ok := errors.AsType[*config.Error](err); ok {
			v.Report(mistake)
		}
	}
}
