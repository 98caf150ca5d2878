package trace

import (
	"context"
	"math"

	"dessim.example/dessim.git/scenarios/result"
)

// film runs the replication again, to note positions at evenly spaced times.
// If nodes would leap from frame to frame, it cuts the trace shorter.
func film(ctx context.Context, r Replication, t *result.Trace) {
	count := min(max(maxPositions/len(t.Layout.Nodes), 2), maxFrames)
	for range 8 {
		r.begin()
		t.Frames = nil
		for i := range count {
			r.run(ctx, t.Until*float64(i)/float64(count-1), math.MaxInt64, func() bool { return false })
			frame := make([]float32, 0, 2*len(t.Layout.Nodes))
			for v := range t.Layout.Nodes {
				x, y := r.World.Position(v)
				frame = append(frame, float32(x), float32(y))
			}
			t.Frames = append(t.Frames, frame)
		}
		const smooth = 0.02
		switch step := stride(t.Frames); {
		case step == 0:
			t.Frames = nil
			return
		case step <= smooth:
			return
		default:
			cut(t, t.Until*smooth/step/2)
		}
	}
	t.Frames, t.Note = nil, "The nodes move too fast to be shown moving."
}

// stride returns the mean change of a coordinate that changes from one frame
// to the next, as a share of the range of the x or the y coordinates.
func stride(frames [][]float32) float64 {
	var sum, n float64
	low, high := [2]float32{frames[0][0], frames[0][1]}, [2]float32{frames[0][0], frames[0][1]}
	for i, frame := range frames {
		for j, v := range frame {
			low[j%2], high[j%2] = min(low[j%2], v), max(high[j%2], v)
			if i > 0 && v != frames[i-1][j] {
				sum, n = sum+math.Abs(float64(v-frames[i-1][j])), n+1
			}
		}
	}
	if n == 0 {
		return 0
	}
	return sum / n / float64(max(high[0]-low[0], high[1]-low[1]))
}

// cut ends a trace at an earlier time.
func cut(t *result.Trace, until float64) {
	t.Until = until
	for _, changes := range []*[]result.Change{&t.Nodes, &t.Links, &t.Network, &t.CutOff} {
		for len(*changes) > 0 && (*changes)[len(*changes)-1].Time > until {
			*changes = (*changes)[:len(*changes)-1]
		}
	}
}
