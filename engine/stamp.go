package engine

import (
	"github.com/zealot-sim/zealot/internal/random"
)

// stamp turns products into times from latest to end, and returns the last. Rounding up to a tick of 2^-32 nearly
// halves the stored size, and does not feed back into the process.
func stamp(times []float64, start, wait, latest, end float64) float64 {
	random.NegativeLogs(times)
	start, wait = float64(start*0x1p32), float64(wait*0x1p32)
	rest, unchecked := times, times
	if groups := len(times) &^ 3; accelerated && groups > 0 {
		if rest = times[groups:]; ticksAVX2(times, start, wait, latest) {
			unchecked, latest = rest, times[groups-1]
		}
	}
	for i, waits := range rest {
		rest[i] = float64(int64(start+float64(waits*wait))+1) * 0x1p-32
	}
	for i, t := range unchecked {
		if t < latest { // the logarithm's last digits need not be in order
			unchecked[i] = latest
			continue
		}
		latest = t
	}
	for i := len(times) - 1; i >= 0 && times[i] > end; i-- {
		times[i] = end
	}
	return latest
}
