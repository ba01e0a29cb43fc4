package theory

import "math"

// wide is a number from 0 up with an exponent that cannot underflow: its value is digits * 2^(256 * scale). Along a path of
// light edges, chances fall below the smallest double, and may still be all that decides a mean.
type wide struct {
	digits float64 // 0, or from 2^-128 to 2^128
	scale  int
}

func widen(x float64) wide { return wide{digits: x}.normal() }

func (w wide) normal() wide {
	for w.digits > 0x1p128 {
		w = wide{w.digits * 0x1p-256, w.scale + 1}
	}
	for w.digits < 0x1p-128 && w.digits > 0 {
		w = wide{w.digits * 0x1p256, w.scale - 1}
	}
	return w
}

func (w wide) times(x wide) wide {
	return wide{float64(w.digits * x.digits), w.scale + x.scale}.normal()
}

func (w wide) over(x wide) wide { return wide{w.digits / x.digits, w.scale - x.scale}.normal() }

func (w wide) plus(x wide) wide {
	if w.digits == 0 || (x.digits != 0 && x.scale > w.scale) {
		w, x = x, w
	}
	switch w.scale - x.scale {
	case 0:
		w.digits += x.digits
	case 1:
		w.digits += float64(x.digits * 0x1p-256)
	}
	return w.normal()
}

func (w wide) float() float64 { return math.Ldexp(w.digits, 256*w.scale) }
