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
	// RetryLimit is the number of attempts at a frame, the first included.
	RetryLimit int
	// RTS puts an RTS and a CTS before each unicast frame.
	RTS bool
	// Queue is how many frames may wait behind the one being sent. Urgent
	// frames have as many places again.
	Queue int
}

// Default is 802.11b at 2 Mb/s.
var Default = Config{Bitrate: 2e6, Slot: 20, SIFS: 10, CWMin: 31, CWMax: 1023, RetryLimit: 7, Queue: 50}

// The fixed sizes of 802.11b with its long preamble.
const (
	Preamble Tick = 192
	// HeaderBytes covers the MAC header, the LLC header and the checksum.
	HeaderBytes = 36
	ACKBytes    = 14
	CTSBytes    = 14
	RTSBytes    = 20
	// BasicRate carries broadcasts, RTS and CTS, unless Bitrate is lower.
	BasicRate = 1e6
)

// timing holds the durations that follow from a Config.
type timing struct {
	difs, eifs, rts, cts, ack Tick
	// patience is how long a sender waits for an answer to begin.
	patience Tick
}

func (c Config) timing() timing {
	basic := c.basicRate()
	t := timing{
		difs: c.SIFS + 2*c.Slot, patience: c.SIFS + c.Slot + Preamble,
		rts: airtime(RTSBytes, basic), cts: airtime(CTSBytes, basic), ack: airtime(ACKBytes, c.Bitrate),
	}
	t.eifs = c.SIFS + airtime(ACKBytes, basic) + t.difs
	return t
}

func (c Config) basicRate() float64 { return min(BasicRate, c.Bitrate) }

// Airtime returns how long a frame occupies the medium.
func (c Config) Airtime(f Frame) Tick {
	if f.To == Broadcast {
		return airtime(f.Bytes+HeaderBytes, c.basicRate())
	}
	return airtime(f.Bytes+HeaderBytes, c.Bitrate)
}

// airtime rounds up to a whole microsecond, as 802.11b's length field does.
func airtime(bytes int, bitrate float64) Tick {
	return Preamble + Tick(math.Ceil(8*float64(bytes)*float64(Second)/bitrate))
}
