package topology

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/config"
)

type parsedFile struct {
	net    *network.Network
	report *formats.Report
}

// readFile reads network.file, network.node_file, or both.
func (s *Source) readFile(t config.Value) {
	nodeFile := t.Get("node_file").File()
	options := formats.Options{NodeFile: nodeFile.Name, NodeData: nodeFile.Data}
	if t.Has("parallel") {
		options.Parallel = t.Get("parallel").Choice()
	}
	options.KeepOffline = t.Get("offline").Choice() == "keep"
	options.Directed = t.Get("directed").Bool()
	named := t.Get("file")
	if !named.Present() {
		named = t.Get("node_file")
	}
	file := config.ParseFile(named, fmt.Sprint(t.Has("file"), options.Parallel, options.KeepOffline, options.Directed, " ", options.NodeFile), func(f config.File) (parsedFile, error) {
		if !t.Has("file") {
			f = config.File{}
		}
		net, report, err := formats.Read(f.Name, f.Data, options)
		if fault, ok := errors.AsType[*formats.Error](err); ok {
			err = (*config.Error)(fault)
		}
		return parsedFile{net, report}, err
	})
	if t.Err() != nil || !s.Room(named, len(file.net.Nodes), len(file.net.Links)) {
		return
	}
	// The points of a sweep share the parsed file.
	*s.net = *file.net
	s.net.Nodes, s.net.Links = slices.Clone(s.net.Nodes), slices.Clone(s.net.Links)
	s.Report, s.fileNodes, s.fileLinks = file.report, len(s.net.Nodes), len(s.net.Links)
	s.p.Notes = append(s.p.Notes, Notes(file.report)...)
	s.readUplinks(t)
}

// Notes puts a report into sentences: what was merged, then what was
// dropped, then the rest.
func Notes(r *formats.Report) (notes []string) {
	for _, note := range r.Merged {
		notes = append(notes, "Merged "+note.String()+".")
	}
	for _, note := range r.Dropped {
		notes = append(notes, "Dropped "+note.String()+".")
	}
	for _, note := range r.Notes {
		sentence := note.String()
		notes = append(notes, strings.ToUpper(sentence[:1])+sentence[1:]+".")
	}
	return notes
}

// Attributes returns those of a part's tags that have the given keys, as a
// table at the line that they came from. It is absent if there are none.
func (s *Source) Attributes(part world.Part, keys ...string) config.Value {
	tags := s.Tags(part)
	var cells []config.Cell
	for _, key := range keys {
		if key == "cost" && part.IsLink() && s.FromFile(part) && s.Report.Format == "netjson" {
			continue // a routing metric, not a price
		}
		if word := strings.TrimSpace(tags[key]); word != "" {
			cells = append(cells, config.Cell{Key: key, Value: numberOrWord(word)})
		}
	}
	if cells == nil {
		return s.noRecord
	}
	file, line := s.origin(part)
	return s.table.Record(file, line, s.Name(part), cells...)
}

// origin returns where a part's attributes were written.
func (s *Source) origin(part world.Part) (file string, line int) {
	switch {
	case !s.FromFile(part):
		at := s.Record(part).Mistake("", "")
		return at.File, at.Line
	case part.IsLink():
		return s.Report.LinkAt(s.inFile(part))
	}
	return s.Report.NodeAt(s.inFile(part))
}

func numberOrWord(word string) any {
	if x, err := strconv.ParseFloat(word, 64); err == nil {
		return x
	}
	return word
}
