package radio

import (
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

// thin replaces the radio by its [radio.Radio.Thinned] form where that is the same
// to every measure, and saves much. It comes once the whole point has been read.
func thin(p *study.Point) {
	// Fewer links take little memory, and a drawn graph may then be solved with all of them.
	const manyLinks = 20_000
	s, places := settingsOf(p), mobility.Of(p)
	if s.radio == nil || places.Process.New == nil || places.Kind != "" ||
		p.SendsFrames() || len(p.Activities) > 0 || p.Run.PerPart || renewal.Timed(p.AddedLinks()) {
		return
	}
	thinned := s.radio.Thinned(len(places.Nodes))
	if thinned == nil {
		return
	}
	if all := expectedLinks(places, s.radio.Reach()); all >= manyLinks && expectedLinks(places, thinned.Reach())+8*float64(len(places.Nodes)) < all/2 {
		s.thinned = thinned
	}
}

// linking returns the radio that links loose pairs and fades the links.
func (s *settings) linking() *radio.Radio {
	if s.thinned != nil {
		return s.thinned
	}
	return s.radio
}
