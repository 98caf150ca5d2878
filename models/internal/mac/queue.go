package mac

import "slices"

// A queue holds frames, first in first out.
type queue struct {
	frames []Frame
	head   int
}

func (q *queue) waiting() []Frame { return q.frames[q.head:] }

func (q *queue) push(f Frame) {
	if len(q.frames) == cap(q.frames) && q.head >= len(q.frames)/2 {
		q.frames, q.head = slices.Delete(q.frames, 0, q.head), 0
	}
	q.frames = append(q.frames, f)
}

func (q *queue) pop() (f Frame, ok bool) {
	if q.head == len(q.frames) {
		return f, false
	}
	q.head++
	return q.frames[q.head-1], true
}

// take removes the frames that match, and appends them to taken.
func (q *queue) take(taken []Frame, match func(Frame) bool) []Frame {
	kept := q.frames[:0]
	for _, f := range q.waiting() {
		if match(f) {
			taken = append(taken, f)
		} else {
			kept = append(kept, f)
		}
	}
	q.frames, q.head = kept, 0
	return taken
}

func (q *queue) emptied() queue { return queue{frames: q.frames[:0]} }
