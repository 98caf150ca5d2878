package study

import (
	"dessim.example/dessim.git/internal/sliced"
	"dessim.example/dessim.git/sim"
)

// A Batching runs an experiment whose replications are single snapshots in
// batches. Replication r is lane r mod [sliced.Width] of the batch that the seeds
// of number r / Width give, so it is the same in whichever block it falls.
type Batching struct {
	network   *sliced.Network
	eachNode  bool
	newReader func(*sliced.Sampler) BatchReader
}

// A BatchReader takes samples from one goroutine's batches. It must give each
// lane the sample that the row's observer would give that snapshot.
type BatchReader interface {
	// Drawn says that there is a new batch, and returns the events that reading it counts as.
	Drawn() (events int64)
	// Samples records a row's samples in some lanes. Equal ones may come together.
	Samples(r *Row, lanes sliced.Lanes, record func(s Sample, times int64))
}

// InBatches returns the batching of the point's long run, or nil if that has a
// clock or anything else that batches do not cover. Unless eachNode is set, the
// reader may ask only whether the network is down.
func InBatches(p *Point, eachNode bool, newReader func(*sliced.Sampler) BatchReader) *Batching {
	if traits := p.Traits(); traits.Clock || traits.Deterministic || !p.onlyLaws() {
		return nil
	}
	laid, err := sliced.New(p.Network, sliced.Options{Absent: p.Absent, Paired: p.paired()})
	if err != nil {
		return nil
	}
	return &Batching{laid, eachNode, newReader}
}

// Pilot draws batches until the network has been down in so many snapshots, or the
// trial is spent. It needs no reader.
func (b *Batching) Pilot(t *Trial, enough float64) (snapshots, down float64) {
	sampler := b.network.NewSampler(false)
	for ; down < enough; t.Seeds.Replication++ {
		events, err := sampler.Draw(t.ctx, t.Seeds)
		if err != nil || !t.Spend(max(sliced.Width, events)) {
			break
		}
		snapshots, down = snapshots+sliced.Width, down+float64(sampler.Down().Count())
	}
	return snapshots, down
}

// Indicators records the samples of a probability whose outcome came in some of the lanes.
func Indicators(happened, lanes sliced.Lanes, record func(s Sample, times int64)) {
	times := happened.And(lanes).Count()
	record(Indicator(true), times)
	record(Indicator(false), lanes.Count()-times)
}

// A batchWorker keeps its last batch, since a block seldom ends where one does.
type batchWorker struct {
	*run
	sampler *sliced.Sampler
	reader  BatchReader
	// number is that of the batch, or −1, and events what it counts as.
	number, events int64
	// outcomes counts each row's zeros and ones, which go into its tally once a block.
	outcomes [][2]int64
}

func (b *Batching) newWorker(r *run) *batchWorker {
	sampler := b.network.NewSampler(b.eachNode)
	return &batchWorker{run: r, sampler: sampler, reader: b.newReader(sampler), number: -1, outcomes: make([][2]int64, len(r.rows))}
}

// fill runs a block's replications into w, until the trial is cut off.
func (b *batchWorker) fill(w *work, t *Trial, block sim.Block) {
	var row int
	tally := func(s Sample, times int64) {
		if s.X == 1 && (s.Y == 0 || s.Y == 1) {
			b.outcomes[row][int(s.Y)] += times
		} else {
			w.Tallies[row].AddRepeated(s.Y, s.X, times)
		}
	}
	defer func() {
		for i, counts := range b.outcomes {
			w.Tallies[i].AddRepeated(0, 1, counts[0])
			w.Tallies[i].AddRepeated(1, 1, counts[1])
		}
		clear(b.outcomes)
	}()
	for w.Replications < block.Count && !t.cut {
		next := block.First + w.Replications
		if !b.draw(t, next/sliced.Width) {
			return
		}
		first := next % sliced.Width
		end := min(sliced.Width, first+block.Count-w.Replications)
		lanes := sliced.Between(int(first), int(end))
		for row = range b.rows {
			if b.rows[row].fixed == nil {
				b.reader.Samples(b.rows[row], lanes, tally)
			}
		}
		if b.Raw != nil {
			b.keepRaw(w, lanes)
		}
		w.Replications += end - first
		// Each lane pays its share, whoever drew the batch.
		t.Spend(b.events*end/sliced.Width - b.events*first/sliced.Width)
	}
}

func (b *batchWorker) draw(t *Trial, number int64) (drawn bool) {
	if number == b.number {
		return true
	}
	events, err := b.sampler.Draw(t.ctx, sim.Seeds{Seed: t.Seeds.Seed, Replication: number})
	if err != nil {
		b.number, t.cut = -1, true
		return false
	}
	b.number, b.events = number, max(sliced.Width, events+b.reader.Drawn())
	return true
}

// keepRaw reads the lanes again one by one, so that keeping them changes no sum.
func (b *batchWorker) keepRaw(w *work, lanes sliced.Lanes) {
	var raw rawSample
	keep := func(s Sample, times int64) {
		if raw.Sample = s; times > 0 {
			w.Raw = append(w.Raw, raw)
		}
	}
	for lane := range lanes.All() {
		alone := sliced.Between(lane, lane+1)
		for i, row := range b.rows {
			if row.fixed == nil {
				raw.Replication, raw.Row = b.number*sliced.Width+int64(lane), i
				b.reader.Samples(row, alone, keep)
			}
		}
	}
}
