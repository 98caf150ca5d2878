package movement

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/motion"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/sim"
)

// A Run is one replication of a plan, to be written out.
type Run struct {
	Plan  *motion.Plan
	Seeds sim.Seeds
	// IDs names the plan's nodes.
	IDs []string
	// Until is when the run ends, in a time unit of that many Seconds.
	Until, Seconds float64
}

// Run returns the run that repeats the trace.
func (t *Trace) Run() Run {
	r := Run{Plan: &motion.Plan{Kind: motion.Trace}, Until: t.End, Seconds: 1}
	for _, n := range t.Nodes {
		r.Plan.Nodes, r.IDs = append(r.Plan.Nodes, motion.Role{Moves: true, Track: n.Track}), append(r.IDs, strconv.Itoa(n.Number))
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
	var w motion.Walker
	r.Plan.Start(&w, node, r.Seeds.Stream(motion.Purpose, uint64(node)), false)
	x, y := r.inside(w.X, w.Y)
	_, err := fmt.Fprintf(out, "%[1]s set X_ %s\n%[1]s set Y_ %[3]s\n%[1]s set Z_ 0\n", name, decimal(x), decimal(y))
	command := func(words string) {
		_, err = fmt.Fprintf(out, "$ns_ at %s \"%s %s\"\n", decimal(w.From*r.Seconds), name, words)
	}
	for ; err == nil && ctx.Err() == nil; w.Turn() {
		const rounding = 1e-6 // metres
		if math.Hypot(w.X-x, w.Y-y) > rounding {
			x, y = r.inside(w.X, w.Y)
			command("set X_ " + decimal(x))
			command("set Y_ " + decimal(y))
		}
		if speed := w.Speed(); speed > 0 && w.Until > w.From {
			x, y = r.inside(w.At(w.Until))
			command(fmt.Sprint("setdest ", decimal(x), " ", decimal(y), " ", decimal(speed/r.Seconds)))
		}
		if w.Until > r.Until {
			return err
		}
	}
	if err == nil {
		return ctx.Err()
	}
	return err
}

// inside undoes any rounding that has taken a position out of the area.
func (r Run) inside(x, y float64) (float64, float64) {
	if p := r.Plan; p.Width > 0 {
		return min(max(x, 0), p.Width), min(max(y, 0), p.Height)
	}
	return x, y
}

// decimal writes all of a number's digits, with no exponent.
func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
