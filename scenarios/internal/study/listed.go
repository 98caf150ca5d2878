package study

// Listed returns the measures that the scenario lists by name. Unlike Measures,
// it can be asked while the models are read.
func (p *Point) Listed() (listed []*Measure) {
	for _, v := range p.Root.Get("measures").List() {
		listed = append(listed, FindMeasure(p.Models, v))
	}
	return listed
}
