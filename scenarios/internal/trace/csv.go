package trace

import (
	"cmp"
	"context"
	"encoding/csv"
	"io"
	"strconv"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/world"
)

// WriteCSV streams a line for each thing that happens in a replication: what
// its processes note, and each change of a node, a link or the network that
// follows. It reports whether the replication ended within maxEvents events.
func WriteCSV(ctx context.Context, out io.Writer, r Replication, maxEvents int64) (whole bool, err error) {
	w, lines := r.World, csv.NewWriter(out)
	linkIDs := w.Network().LinkIDs()
	record := []string{"time", "event", "kind", "id", "detail"}
	err = lines.Write(record)
	write := func(event, kind, id, detail string) {
		record = append(record[:0], strconv.FormatFloat(w.Now(), 'g', -1, 64), event, kind, text.Cell(id), text.Cell(detail))
		err = cmp.Or(err, lines.Write(record))
	}
	note := func(event string, p world.Part, detail string) {
		switch i := p.Index(); {
		case p == world.None:
			write(event, "", "", detail)
		case !p.IsLink():
			write(event, "node", w.Network().Nodes[i].ID, detail)
		case i < len(linkIDs):
			write(event, "link", linkIDs[i], detail)
		default:
			write(event, "link", addedLinkID(w, i), detail)
		}
	}
	upOrDown := map[bool]string{true: "up", false: "down"}
	appearOrVanish := map[bool]string{true: "appear", false: "vanish"}
	w.Trace(note)
	w.WatchParts(func(p world.Part, held bool) { note(upOrDown[!held], p, "") })
	w.WatchLinks(func(link int, present bool) { note(appearOrVanish[present], world.Link(link), "") })

	r.begin()
	write(upOrDown[w.Up()], "network", "", "at the start")
	watchUp(w, func(up bool) { write(upOrDown[up], "network", "", "") })
	whole = r.run(ctx, r.Until, maxEvents, func() bool { return err != nil })
	lines.Flush()
	return whole, cmp.Or(err, lines.Error(), ctx.Err())
}

// watchUp calls f each time the network leaves the state that it has now or
// last had. The world's own watchers count from before the first observation.
func watchUp(w *world.World, f func(up bool)) {
	was := w.Up()
	w.WatchUp(func(up bool) {
		if up != was {
			was = up
			f(up)
		}
	})
}
