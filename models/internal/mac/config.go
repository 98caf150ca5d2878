package mac

import "math"

// A Config holds the parameters that all stations share.
type Config struct {
	// Bitrate is that of unicast data and its ACKs, in bits per second.
	Bitrate    float64
	Slot, SIFS Tick
	// A back-off is uniform from 0 to the contention window, in slots. The
	// window starts at CWMin, and each failure makes it 2w + 1, up to CWMax.
	CWMin, CWMax int
	// A frame is given up when either of two counts of failures reaches its
	// limit. The long one is of data sent after a CTS. The short one is of all
	// else, and starts again at each CTS.
	RetryLimit, LongRetryLimit int
	// RTS puts an RTS and a CTS before each unicast frame.
	RTS bool
	// Queue is how many frames may wait behind the one being sent. Urgent
	// frames have as many places again.
	Queue int
	// Eager spares a frame its back-off if the medium is idle as it comes, however
	// briefly that has been so. A relay then never backs off for its own ACK.
	Eager bool
	// SINR, if set, decides reception in place of the graph of who hears whom.
	SINR *SINR
}

// Default is 802.11b at 2 Mb/s.
var Default = Config{Bitrate: 2e6, Slot: 20, SIFS: 10, CWMin: 31, CWMax: 1023, RetryLimit: 7, LongRetryLimit: 4, Queue: 50}

// The fixed sizes of 802.11b with its long preamble.
const (
	Preamble Tick = 192
	// headerBytes covers the MAC header, the LLC header and the checksum.
	headerBytes = 36
	ackBytes    = 14
	ctsBytes    = 14
	rtsBytes    = 20
	// basicBitrate carries broadcasts, RTS and CTS, unless Bitrate is lower.
	basicBitrate = 1e6
)

// timing holds the durations that follow from a Config.
type timing struct {
	difs, eifs, rts, cts, ack Tick
	// answerTimeout is how long a sender waits for an answer to begin.
	answerTimeout Tick
}

func (c *Config) timing() timing {
	basic := c.basicRate()
	t := timing{
		difs: c.SIFS + 2*c.Slot, answerTimeout: c.SIFS + c.Slot + Preamble,
		rts: airtime(rtsBytes, basic), cts: airtime(ctsBytes, basic), ack: airtime(ackBytes, c.Bitrate),
	}
	t.eifs = c.SIFS + airtime(ackBytes, basic) + t.difs
	return t
}

func (c *Config) basicRate() float64 { return min(basicBitrate, c.Bitrate) }

// rate returns the bit rate of a signal after its preamble.
func (c *Config) rate(sig signal) float64 {
	if sig.to == Broadcast || sig.kind == rts || sig.kind == cts {
		return c.basicRate()
	}
	return c.Bitrate
}

// Airtime returns how long a frame occupies the medium.
func (c *Config) Airtime(f Frame) Tick {
	return airtime(f.Bytes+headerBytes, c.rate(signal{kind: data, to: f.To}))
}

// airtime rounds up to a whole microsecond, as 802.11b's length field does.
func airtime(bytes int, bitrate float64) Tick {
	return Preamble + Tick(math.Ceil(8*float64(bytes)*float64(Second)/bitrate))
}
