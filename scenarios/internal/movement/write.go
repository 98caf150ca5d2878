package movement

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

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
		r.Model.Nodes, r.IDs = append(r.Model.Nodes, mobility.Role{Moves: true, Track: n.Track}), append(r.IDs, n.ID)
	}
	return r
}

// WriteNS2 writes every leg that starts by the end of the run, node by node.
// ns-3 counts nodes from 0, so they are numbered that way: in the order of
// their ids if all are whole numbers. Comments give any id that differs.
func (r Run) WriteNS2(ctx context.Context, to io.Writer) error {
	out, order := bufio.NewWriter(to), make([]int, len(r.IDs))
	for i := range order {
		order[i] = i
	}
	if !slices.ContainsFunc(r.IDs, func(id string) bool { return strings.Trim(id, "0123456789") != "" }) {
		slices.SortFunc(order, func(a, b int) int { return compareIDs(r.IDs[a], r.IDs[b]) })
	}
	for number, node := range order {
		if id := r.IDs[node]; id != strconv.Itoa(number) {
			fmt.Fprintf(out, "# node %d is %q\n", number, text.Printable(id))
		}
		if role := r.Model.Nodes[node]; role.Enters > 0 || role.Leaves > 0 {
			fmt.Fprintf(out, "# node %d is there only from %g s until %g s, which this format cannot say\n", number, role.Enters*r.Seconds, cmp.Or(role.Leaves*r.Seconds, math.Inf(1)))
		}
		if err := r.writeNode(ctx, out, node, fmt.Sprintf("$node_(%d)", number)); err != nil {
			return err
		}
	}
	return out.Flush()
}

func (r Run) writeNode(ctx context.Context, out io.Writer, node int, name string) error {
	x, y := r.inside(r.Model.Origin(r.Seeds, node))
	_, err := fmt.Fprintf(out, "%[1]s set X_ %s\n%[1]s set Y_ %[3]s\n%[1]s set Z_ 0\n", name, decimal(x), decimal(y))
	command := func(at float64, words string) {
		_, err = fmt.Fprintf(out, "$ns_ at %s \"%s %s\"\n", decimal(at*r.Seconds), name, words)
	}
	jump := func(at, x, y float64) {
		command(at, "set X_ "+decimal(x))
		command(at, "set Y_ "+decimal(y))
	}
	// ns-3 also makes each jump as it reads it, and so would start from the last.
	for _, jumps := range r.legs(node) {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if jumps {
			jump(0, x, y)
			break
		}
	}
	for leg, jumps := range r.legs(node) {
		if err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
		if jumps {
			x, y = r.inside(leg.X, leg.Y)
			jump(leg.From, x, y)
		}
		if speed := leg.Speed(); speed > 0 && leg.Until > leg.From {
			x, y = r.inside(leg.At(leg.Until))
			command(leg.From, fmt.Sprint("setdest ", decimal(x), " ", decimal(y), " ", decimal(speed/r.Seconds)))
		}
	}
	return err
}

// legs yields those of a node that start by the end of the run, and whether each starts with a jump.
func (r Run) legs(node int) iter.Seq2[mobility.Leg, bool] {
	return func(yield func(mobility.Leg, bool) bool) {
		const rounding = 1e-6 // metres
		x, y := r.Model.Origin(r.Seeds, node)
		for leg := range r.Model.Legs(r.Seeds, node) {
			if !yield(leg, math.Hypot(leg.X-x, leg.Y-y) > rounding) || leg.Until > r.Until {
				return
			}
			x, y = leg.At(leg.Until)
		}
	}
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
