package study

// A Basis is what an experiment's outcomes rest on. With each [Process]'s
// Formula, it tells which simulated values are no check of which formulas.
type Basis int

// The bases.
const (
	OnProcesses   Basis = iota // the point's processes, as they run
	OnDescription              // the network of [Point.Described], in their place
	OnPositions                // where the nodes are, and the experiment's own draws
)

func (p *Point) formulasUnder(s Setup) (formulas []string) {
	for _, q := range p.Processes {
		uses := s.Basis == OnDescription || s.Basis == OnProcesses && q.Calibrated
		if uses && q.Formula != "" && s.Skip == "" {
			formulas = append(formulas, q.Formula)
		}
	}
	return formulas
}

// noteSharedFormulas marks the rows whose two values rest on one formula.
func (e *evaluation) noteSharedFormulas() {
	for _, c := range e.asked() {
		for _, r := range c.rows {
			source := r
			if c.from != nil && len(c.from.rows) > 0 {
				source = c.from.rows[0]
			}
			if r.Answer == nil || source.fixed != nil {
				continue
			}
			for _, formula := range source.formulas {
				r.Note("both values rest on one formula, so the verdict says nothing of it: %s", formula)
				r.Warn(SharedFormula, "The simulated and analytic values of %s rest on one formula, so their verdict says nothing of it: %s.", c.measure.Name, formula)
			}
		}
	}
}
