package movement

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/sim"
)

// A Run is one replication of a model, to be written out.
type Run struct {
	Model *mobility.Model
	Seeds sim.Seeds
	// IDs names the model's nodes.
	IDs []string
	// Until is when the run ends, in a time unit of that many Seconds.
	Until, Seconds float64
}

// Run returns the run that repeats the trace.
func (t *Trace) Run() Run {
	r := Run{Model: &mobility.Model{Kind: mobility.Trace}, Until: t.End, Seconds: 1}
	for _, n := range t.Nodes {
		r.Model.Nodes, r.IDs = append(r.Model.Nodes, mobility.Role{Moves: true, Track: n.Track}), append(r.IDs, strconv.Itoa(n.Number))
	}
	return r
}

// WriteNS2 writes every leg that starts by the end of the run, node by node.
// Nodes keep their ids if all are whole numbers. Otherwise they are numbered
// from 0, and comments give the ids.
func (r Run) WriteNS2(ctx context.Context, to io.Writer) error {
	out := bufio.NewWriter(to)
	renumber := slices.ContainsFunc(r.IDs, func(id string) bool {
		n, err := strconv.ParseUint(id, 10, 31)
		return err != nil || strconv.FormatUint(n, 10) != id
	})
	for node, id := range r.IDs {
		name := "$node_(" + id + ")"
		if renumber {
			name = fmt.Sprintf("$node_(%d)", node)
			fmt.Fprintf(out, "# node %d is %q\n", node, text.Printable(id))
		}
		if err := r.writeNode(ctx, out, node, name); err != nil {
			return err
		}
	}
	return out.Flush()
}

func (r Run) writeNode(ctx context.Context, out io.Writer, node int, name string) error {
	x, y := r.inside(r.Model.Origin(r.Seeds, node))
	_, err := fmt.Fprintf(out, "%[1]s set X_ %s\n%[1]s set Y_ %[3]s\n%[1]s set Z_ 0\n", name, decimal(x), decimal(y))
	for leg := range r.Model.Legs(r.Seeds, node) {
		if err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
		command := func(words string) {
			_, err = fmt.Fprintf(out, "$ns_ at %s \"%s %s\"\n", decimal(leg.From*r.Seconds), name, words)
		}
		const rounding = 1e-6 // metres
		if math.Hypot(leg.X-x, leg.Y-y) > rounding {
			x, y = r.inside(leg.X, leg.Y)
			command("set X_ " + decimal(x))
			command("set Y_ " + decimal(y))
		}
		if speed := leg.Speed(); speed > 0 && leg.Until > leg.From {
			x, y = r.inside(leg.At(leg.Until))
			command(fmt.Sprint("setdest ", decimal(x), " ", decimal(y), " ", decimal(speed/r.Seconds)))
		}
		if leg.Until > r.Until {
			break
		}
	}
	return err
}

// inside undoes any rounding that has taken a position out of the area.
func (r Run) inside(x, y float64) (float64, float64) {
	if p := r.Model; p.Width > 0 {
		return min(max(x, 0), p.Width), min(max(y, 0), p.Height)
	}
	return x, y
}

// decimal writes all of a number's digits, with no exponent.
func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
