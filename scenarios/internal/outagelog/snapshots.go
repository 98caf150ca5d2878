package outagelog

import (
	"cmp"
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// ReadSnapshots reads network files that show one network at different times.
// Any error is a [*config.Error].
func ReadSnapshots(files []config.File, o Options, how formats.Options) (*Log, error) {
	r := newReader(o)
	r.log.Kind, r.log.Missing = Snapshots, Down
	if len(files) < 2 {
		return nil, &config.Error{File: files[0].Name, Problem: "one snapshot shows no change", Remedy: `name several, as in snapshots = "maps/*.json"`}
	}
	taken := map[string]float64{}
	for _, f := range files {
		at, err := r.takenAt(f)
		if err != nil {
			return nil, err
		}
		taken[f.Name] = at
	}
	files = slices.Clone(files)
	slices.SortStableFunc(files, func(a, b config.File) int { return cmp.Compare(taken[a.Name], taken[b.Name]) })
	how.KeepOffline = true
	for _, f := range files {
		at := taken[f.Name]
		if slices.Contains(r.log.Taken[max(0, len(r.log.Taken)-1):], at) {
			r.note("Left out %s, which has the time of the snapshot before it.", f.Name)
			continue
		}
		net, report, err := formats.Read(f.Name, f.Data, how)
		if bad, ok := errors.AsType[*formats.Error](err); ok {
			return nil, (*config.Error)(bad)
		}
		r.file, r.log.Taken = f.Name, append(r.log.Taken, at)
		if err := r.addSnapshot(at, net, report); err != nil {
			return nil, f.Place(err)
		}
	}
	return r.log, nil
}

var (
	dateInName  = regexp.MustCompile(`(?:^|\D)((?:19|20)\d\d)[-_.]?(\d\d)[-_.]?(\d\d)(?:[T_ .-]?(\d\d)[-_:.h]?(\d\d)(?:[-_:.m]?(\d\d))?)?(Z|\+\d\d:?\d\d)?(?:\D|$)`)
	unixInName  = regexp.MustCompile(`(?:^|\D)(1\d{9}(?:\d{3})?)(?:\D|$)`)
	stampInFile = regexp.MustCompile(`"timestamp"\s*:\s*"?([^",}\n]+)`)
)

// takenAt finds a snapshot's time in its name, or else in its timestamp. A
// file's own time is never used, since copying changes it.
func (r *reader) takenAt(f config.File) (float64, error) {
	var stamps []string
	if m := dateInName.FindStringSubmatch(filepath.Base(f.Name)); m != nil {
		stamps = append(stamps, m[1]+"-"+m[2]+"-"+m[3]+" "+cmp.Or(m[4], "00")+":"+cmp.Or(m[5], "00")+":"+cmp.Or(m[6], "00")+m[7])
	}
	if m := unixInName.FindStringSubmatch(filepath.Base(f.Name)); m != nil {
		stamps = append(stamps, m[1])
	}
	if stamps == nil {
		data, _ := text.Decode(f.Data) // nil if it is no text
		if m := stampInFile.FindSubmatch(data); m != nil {
			stamps = append(stamps, string(m[1]))
		}
	}
	calendar := quantity.Calendar{Zone: r.Zone, Order: r.Order}
	for _, stamp := range stamps {
		at, bad := calendar.Date(stamp)
		known := bad == nil
		if number, err := strconv.ParseFloat(stamp, 64); !known && err == nil {
			at, known = quantity.Unix(number)
		}
		if known && r.saw(at, true) == nil {
			return at, nil
		}
	}
	return 0, &config.Error{File: f.Name, Problem: "the snapshot has no date in its name, and no timestamp", Remedy: "name it as in map-2026-03-04.json, or leave it out"}
}

// linkLists are the formats that know a node only by its links.
var linkLists = []string{"csv", "json-list", "netbox"}

func (r *reader) addSnapshot(at float64, net *network.Network, report *formats.Report) error {
	add := func(name Name, tags map[string]string, line int) error {
		s, err := r.seriesOf(name, line)
		if err != nil {
			return err
		}
		class, _ := text.Attribute(tags, r.By)
		s.Class, s.Changes = cmp.Or(class, s.Class), append(s.Changes, Change{at, stateIn(tags)})
		return nil
	}
	if report.Format == "meshviewer" { // it lists its offline nodes, so a missing one is not built, or gone
		r.log.Missing = Unknown
	}
	for i := 0; i < len(net.Nodes) && !slices.Contains(linkLists, report.Format); i++ {
		_, line := report.NodeAt(i)
		if err := add(Name{Text: net.Nodes[i].ID}, net.Nodes[i].Tags, line); err != nil {
			return err
		}
	}
	parallel := map[[2]string]int{}
	for i, l := range net.Links {
		a, b := net.Nodes[l.From].ID, net.Nodes[l.To].ID
		if !l.OneWay {
			a, b = min(a, b), max(a, b)
		}
		parallel[[2]string{a, b}]++
		_, line := report.LinkAt(i)
		if err := add(Name{Text: a, To: b, Link: true, Parallel: parallel[[2]string{a, b}]}, l.Tags, line); err != nil {
			return err
		}
	}
	return nil
}

// stateIn returns the state of a part that a snapshot lists.
func stateIn(tags map[string]string) State {
	for _, key := range []string{"is_online", "online", "status", "state"} {
		value, _ := text.Attribute(tags, key)
		if state, known := oneIsUp.read(value); known && state != noNews {
			return min(state, Down)
		}
	}
	return Up
}
