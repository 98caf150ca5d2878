package result

// A Plan is advice on what to add or how to set a scenario's keys.
type Plan struct {
	Objective string `json:"objective"`
	Unit      string `json:"unit"`
	// Point holds the swept values.
	Point map[string]any `json:"point,omitempty"`
	// Baseline is the objective with no candidate added.
	Baseline *Number `json:"baseline,omitempty"`
	Steps    []Step  `json:"steps,omitempty"`
	Best     *Best   `json:"best,omitempty"`
}

// A Step adds the best remaining candidate, or all that tie for best.
type Step struct {
	Add []string `json:"add"`
	// Value is the objective after the step.
	Value Number `json:"value"`
	// Margin is the lead over the runner-up; NaN if there is none.
	Margin Number `json:"margin"`
}

// Best is the best setting that a search found.
type Best struct {
	Point map[string]any `json:"point"`
	Value Number         `json:"value"`
}
