package ringer

import "github.com/zealot-sim/zealot/engine/internal/random"

// stamp turns products into times from latest to end, and returns the last. Rounding up to a tick of 2^-32 nearly
// halves the stored size, and does not feed back into the process. times needs room for three more.
func stamp(times []float64, start, wait, latest, end float64) float64 {
	if len(times) == 0 {
		return latest
	}
	start, wait = float64(start*0x1p32), float64(wait*0x1p32)
	unchecked, last := times, len(times)-1
	if Accelerated {
		padding := (*[4]float64)(times[last : last+4])
		padding[1], padding[2], padding[3] = padding[0], padding[0], padding[0]
		groups := times[:(len(times)+3)&^3]
		random.NegativeLogs(groups)
		if ticksAVX2(groups, start, wait, latest) {
			unchecked, latest = nil, times[last]
		}
	} else {
		random.NegativeLogs(times)
		for i, waits := range times {
			times[i] = float64(int64(start+float64(waits*wait))+1) * 0x1p-32
		}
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
