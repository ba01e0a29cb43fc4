package process

// NextTick rounds a time up to the next multiple of 2^-32, as all stored times are.
func NextTick(t float64) float64 { return float64(float64(int64(t*0x1p32)+1) * 0x1p-32) }
