package scenarios

import (
	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

// Schema returns a JSON Schema of a scenario file, for editors. It has every
// key, with its type and meaning. [Load] checks more, such as ranges and names.
func Schema() []byte {
	var measures []string
	for _, m := range catalog.Measures() {
		measures = append(measures, m.Name)
	}
	return schema.JSON(study.Shape(catalog.Models), measures)
}

// Measures defines every measure that a scenario can ask for.
func Measures() []result.Measure {
	var all []result.Measure
	for _, m := range catalog.Measures() {
		all = append(all, m.Describe())
	}
	return all
}
