package portable

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func agree(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	same := got == want || (math.IsNaN(got) && math.IsNaN(want))
	if !same && !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func TestTheFunctionsAgreeWithPackageMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		x := (2*r.Float64() - 1) * math.Pow(700, 2*r.Float64()-1)
		agree(t, fmt.Sprint("exp of ", x), Exp(x), math.Exp(x), 1e-15)
		positive := math.Exp(x)
		agree(t, fmt.Sprint("log of ", positive), Log(positive), math.Log(positive), 1e-15)
		base, power := 10*r.Float64(), 40*r.NormFloat64()
		agree(t, fmt.Sprint(base, "^", power), Pow(base, power/4), math.Pow(base, power/4), 1e-12)
		agree(t, fmt.Sprint(-base, "^", math.Round(power)), Pow(-base, math.Round(power/4)), math.Pow(-base, math.Round(power/4)), 1e-12)
	}
}

func TestTheWavesAndTanhAgreeWithPackageMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		x := r.NormFloat64() * math.Pow(10, 22*r.Float64()-11)
		if math.Abs(Sin(x)-math.Sin(x)) > 1e-15 || math.Abs(Cos(x)-math.Cos(x)) > 1e-15 {
			t.Errorf("sin and cos of %g are %g and %g, want %g and %g", x, Sin(x), Cos(x), math.Sin(x), math.Cos(x))
		}
		agree(t, fmt.Sprint("tanh of ", x), Tanh(x), math.Tanh(x), 1e-14)
	}
	for _, x := range []float64{0, math.Inf(1), math.Inf(-1), math.NaN()} {
		agree(t, fmt.Sprint("sin of ", x), Sin(x), math.Sin(x), 0)
		agree(t, fmt.Sprint("cos of ", x), Cos(x), math.Cos(x), 0)
		agree(t, fmt.Sprint("tanh of ", x), Tanh(x), math.Tanh(x), 0)
	}
	if far := Sin(1e300); !(math.Abs(far) <= 1) {
		t.Errorf("sin of 1e300 is %g", far)
	}
}

func TestSpecialValues(t *testing.T) {
	inf := math.Inf(1)
	for _, x := range []float64{0, -inf, inf, math.NaN(), 800, -800} {
		agree(t, fmt.Sprint("exp of ", x), Exp(x), math.Exp(x), 0)
	}
	for _, x := range []float64{0, 1, -1, inf, math.NaN()} {
		agree(t, fmt.Sprint("log of ", x), Log(x), math.Log(x), 0)
	}
	for _, x := range []float64{0, 1, -1, 4, -4, inf} {
		for _, y := range []float64{0, 1, 2, 3, -2, 0.5, 2001, -2001, inf, -inf} {
			agree(t, fmt.Sprint(x, "^", y), Pow(x, y), math.Pow(x, y), 0)
		}
	}
}
