package topology

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/config"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
)

type parsedFile struct {
	net    *network.Network
	report *formats.Report
}

func (s *Source) readFile(t config.Value) {
	nodeFile := t.Get("node_file").File()
	options := formats.Options{NodeFile: nodeFile.Name, NodeData: nodeFile.Data}
	if t.Has("parallel") {
		options.Parallel = t.Get("parallel").Choice("keep", "merge")
	}
	file := config.ParseFile(t.Get("file"), options.Parallel+" "+options.NodeFile, func(f config.File) (parsedFile, error) {
		net, report, err := formats.Read(f.Name, f.Data, options)
		if fault := (*formats.Error)(nil); errors.As(err, &fault) {
			err = (*config.Error)(fault)
		}
		return parsedFile{net, report}, err
	})
	if t.Err() != nil || !s.Room(t.Get("file"), len(file.net.Nodes), len(file.net.Links)) {
		return
	}
	// The points of a sweep share the parsed file.
	*s.net = *file.net
	s.net.Nodes, s.net.Links = slices.Clone(s.net.Nodes), slices.Clone(s.net.Links)
	s.Report, s.fileNodes, s.fileLinks = file.report, len(s.net.Nodes), len(s.net.Links)
	for _, note := range file.report.Merged {
		s.p.Note("Merged: %s", note)
	}
	for _, note := range file.report.Dropped {
		s.p.Note("Dropped: %s", note)
	}
	for _, note := range file.report.Notes {
		s.p.Note("%s", note)
	}
}

// Attributes returns those of a part's tags that have the given keys, as a
// table at the line that they came from. It is absent if there are none.
func (s *Source) Attributes(part world.Part, keys ...string) config.Value {
	tags := s.Tags(part)
	var fields map[string]any
	for _, key := range keys {
		if word := strings.TrimSpace(tags[key]); word != "" {
			if fields == nil {
				fields = map[string]any{}
			}
			fields[key] = attribute(word)
		}
	}
	if fields == nil {
		return s.table.Get("")
	}
	at := s.Record(part).Mistake("", "")
	file, line := at.File, at.Line
	if i := part.Index(); part.IsLink() && i < s.fileLinks {
		file, line = s.Report.LinkAt(i)
	} else if !part.IsLink() && i < s.fileNodes {
		file, line = s.Report.NodeAt(i)
	}
	return s.table.Record(file, line, s.Name(part), fields)
}

func attribute(word string) any {
	if x, err := strconv.ParseFloat(word, 64); err == nil {
		return x
	}
	return word
}
