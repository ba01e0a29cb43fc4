package expression

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

var (
	parameters = map[string]any{"bias": 0.5, "β": 2.0, "count": 3.0, "r": [][]float64{{1, 2}, {3, 4}}, "gain": []float64{10, 20}}
	values     = []float64{Own: 1, To: 0, Heard: 3, Total: 4, Share: 0.75, OwnShare: 0.25, FirstAttribute: 7,
		Time: 8, Age: 2.5, Degree: 6, Shares: 0.75, Shares + 1: 0.25, Overall: 0.1, Overall + 1: 0.9}
)

func TestValues(t *testing.T) {
	for source, want := range map[string]float64{
		"share * (to == 1 ? 1 + bias : 1)":   0.75,
		"heard / total":                      0.75,
		"1 / 2":                              0.5,
		"-2 ^ 2 + 2 ** -1 + 2 ^ 3 ^ 2":       508.5,
		"r[own][to] + gain[1 - to]":          23,
		"node.age + node['age']":             14,
		"β * count":                          6,
		"(own - 2) % 3":                      2,
		"(own == 1) * 5 + (own != 1)":        5,
		"0 < share < 1":                      1,
		"share > 0.75 or own_share >= 0.25":  1,
		"heard and not to":                   1,
		"to > 0 and 1 / to > 0":              0,
		"min(3, heard - 1, 5) + max(1, own)": 3,
		"sqrt(total) + abs(-own) + exp(to)":  4,
		"log(own) + 010 + 1e-1 * 10":         11,
		"to == 0 ? 1 : gain[heard]":          1,
		"t + floor(age) + degree":            16,
		"shares[own] + overall[to]":          0.35,
		"tanh(to) + sin(to) + cos(to)":       1,
		"own == 1 ? 5 : shares[2]":           5,
		"shares[own + 1]":                    math.NaN(),
		"gain[heard]":                        math.NaN(),
		"to / to > 0.5 ? 1 : 0":              math.NaN(),
		"max(0, sqrt(-share))":               math.NaN(),
	} {
		e, err := Parse(source, parameters, 2)
		testkit.Check(t, err)
		testkit.Near(t, source, e.Value(values), want, 0)
	}
}

func TestAMistakeIsNamedWithItsColumn(t *testing.T) {
	for source, want := range map[string]string{
		"2 * shar":              `column 5: unknown name "shar"; did you mean "share"?`,
		"β * bais":              `column 5: unknown name "bais"; did you mean "bias"?`,
		"1 +\n  nod.age":        `column 3 of its line 2: unknown name "nod"; did you mean "node"?`,
		"1 + epx(share)":        `column 5: there is no function "epx"; did you mean "exp"?`,
		"len('abc')":            `column 1: there is no function "len"`,
		"map(1..1000000000, #)": `there is no function "map"`,
		"$env":                  `unknown name "$env"`,
		"node.age.Close()":      "there is no function",
		"let x = 1; x":          "a rate cannot hold this",
		"own in gain":           "column 5: a rate has no operator in",
		"heard // 2":            "column 7: there is no operator //",
		"share * (1 + bias":     "column 17: unexpected token EOF",
		"share share":           "column 7: unexpected token",
		"node.camp == 'left'":   `column 14: a rate works on numbers, and "left" is a text`,
		"[1, 2][own]":           "has no parts",
		"r[own]":                "r is a matrix, so write it as r[own][to]",
		"gain":                  "gain is a list",
		"bias[0]":               "bias is a number",
		"gain[2]":               "column 6: gain has no position 2; count from 0 to 1",
		"shares[2]":             "column 8: shares has no position 2; count from 0 to 1",
		"overall":               "overall is a list with an entry for each opinion",
		"age[0]":                "age is a number",
		"agee":                  `did you mean "age"?`,
		"share[0]":              "has no parts",
		"node":                  "node needs the name of an attribute",
		"exp(1, 2)":             "exp takes one number",
		"max(gain)":             "max takes two numbers or more",
		" ":                     "it is empty",

		strings.Repeat("1+", 3000) + "1":                              "the limit is 4096",
		strings.Repeat("-", 200) + "share":                            "100 levels",
		strings.Repeat("0<(", 40) + "own" + strings.Repeat(")<1", 40): "1000 terms", // each level names the next twice
	} {
		_, err := Parse(source, parameters, 2)
		testkit.Fails(t, err, want)
	}
}

func TestAListMustFitTheOpinions(t *testing.T) {
	_, err := Parse("r[own][to]", parameters, 3)
	testkit.Fails(t, err, "column 3: r has 2 entries there, and the model 3 opinions")
	_, err = Parse("own < 2 ? gain[own] : 0", parameters, 3)
	testkit.Check(t, err)
	e := testkit.Must(Parse("long[to]", map[string]any{"long": []float64{1, 2, 3}}, 2))
	if len(e.Warnings) != 1 {
		t.Errorf("the warnings are %q", e.Warnings)
	}
}

func TestAParameterWinsOverALaterVariable(t *testing.T) {
	own := map[string]any{"t": 100.0, "age": 20.0, "degree": []float64{3, 4}, "shares": 0.5, "overall": [][]float64{{0.25}}, "sin": 1000.0}
	e := testkit.Must(Parse("t + age + degree[own] + shares + overall[0][0] + sin", own, 2))
	testkit.Near(t, "the value", e.Value(values), 1124.75, 0)
	if e.LaterNames != nil || e.Uses != (Uses{}) {
		t.Errorf("it is taken to use %v", e.LaterNames)
	}
}

func TestParametersAreChecked(t *testing.T) {
	for _, name := range []string{"share", "node", "in", "true", "a-b", "2x", "", " x"} {
		testkit.Fails(t, CheckParameter(name, 1.0), "cannot be called")
	}
	testkit.Fails(t, CheckParameter("r", [][]float64{{1, 2}, {3}}), "2 numbers in row 0 and 1 in row 1")
	testkit.Fails(t, CheckParameter("r", []float64{}), "has no numbers")
	testkit.Fails(t, CheckParameter("r", math.Inf(1)), "not finite")
}

func TestTheCauseOfNaNIsFound(t *testing.T) {
	for source, want := range map[string]string{
		"1 + gain[heard]":          "the index at column 5",
		"to ? to / to : log(-own)": "the operation at column 16",
	} {
		if got := testkit.Must(Parse(source, parameters, 2)).WhyUndefined(values); !strings.HasPrefix(got, want) {
			t.Errorf("%s: %s", source, got)
		}
	}
}

func randomFormula(r *rand.Rand, depth int) string {
	leaves := []string{
		"own", "to", "heard", "total", "share", "own_share", "0", "1", "2", "3", "0.5", "-1.5", "gain[own]", "r[own][1 - own]",
		"t", "age", "shares[own]", "overall[1 - own]",
	}
	forms := []string{
		"(%s + %s)", "(%s - %s)", "(%s * %s)", "(%s / %s)", "(%s %% %s)", "((%s) ^ %s)", "(%s < %s)", "(%s >= %s)", "(%s == %s)", "(%s or %s)",
		"min(%s, %s)", "max(%s, %s)", "(abs(%s) - sqrt(%s))", "(exp(%s) * log(%s))", "(share > 0.5 ? %s : %s)", "gain[(%s < %s) * own]",
		"(sin(%s) + cos(%s))", "(tanh(%s) - floor(%s))", "shares[floor(%s * %s)]",
	}
	if depth == 0 || r.IntN(5) == 0 {
		return leaves[r.IntN(len(leaves))]
	}
	return fmt.Sprintf(forms[r.IntN(len(forms))], randomFormula(r, depth-1), randomFormula(r, depth-1))
}

var someSpans = []Span{
	Own: SpanOf(0, 1), To: SpanOf(1), Heard: {High: 5}, Total: {Low: 1, High: 5}, Share: {High: 1}, OwnShare: {High: 1},
	Time: {Low: 7.5, High: 8}, Age: {High: 8}, Shares: {High: 0.5}, Shares + 1: {Low: 0.5, High: 1}, Overall: {High: 1}, Overall + 1: {High: 1},
}

// The steppers draw rings at the upper end of a span, so a value above it would be a wrong law.
func TestASpanAndAnEnclosureHoldEveryValue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var points [][]float64
	for range 100 {
		at := make([]float64, len(someSpans))
		for i, s := range someSpans {
			at[i] = s.Low + (s.High-s.Low)*[]float64{0, 1, 0.5, r.Float64()}[r.IntN(4)]
		}
		at[Own] = math.Round(at[Own])
		points = append(points, at)
	}

	known, enclosed := 0, 0
	for range 20000 {
		source := randomFormula(r, 3)
		e, err := Parse(source, parameters, 2)
		if err != nil { // its index is a constant
			continue
		}
		span, enclosure := e.Span(someSpans), e.Enclose(someSpans)
		if span.Known() {
			known++
		} else if enclosure.Known() {
			enclosed++
		}
		for _, at := range points {
			x := e.Value(at)
			if span.Known() && (!(x >= span.Low && x <= span.High) || (span.Whole && x != math.Floor(x))) {
				t.Fatalf("%s is %g at %v, outside its span %+v", source, x, at[:Shares+2], span)
			}
			if x < enclosure.Low || x > enclosure.High {
				t.Fatalf("%s is %g at %v, outside its enclosure %+v", source, x, at[:Shares+2], enclosure)
			}
		}
	}
	if known < 5000 || enclosed < 2000 {
		t.Errorf("only %d formulas have a known span, and %d more an enclosure", known, enclosed)
	}
}

func TestTheTermWithoutABoundIsNamedAndTheAdviceGivesOne(t *testing.T) {
	for source, want := range map[string]string{
		"2 + share / age":                     "`share / age` at column 11",
		"tanh(1 / age) - log(age)":            "`log(age)` at column 17",
		"to == 0 ? 1 / share : exp(100 * t)":  "`exp(100 * t)` at column 23",
		"heard > 0 ? (t + 1) / heard ^ 2 : 0": "`(t + 1) / heard ^ 2`",
	} {
		why := testkit.Must(Parse(source, nil, 2)).WhyUnbounded(someSpans, 1e200)
		_, advice, _ := strings.Cut(why, "as in ")
		if !strings.Contains(why, want) || testkit.Must(Parse(advice, nil, 2)).Enclose(someSpans).High != 100 {
			t.Errorf("%s: %s", source, why)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, source := range []string{"share * (to == 1 ? 1 + bias : 1)", "r[own][to] * node.x ^ β", "max(1, 2) ?: a?.b[1:2]"} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		e, err := Parse(source, parameters, 2)
		if err != nil {
			return
		}
		at := make([]float64, FirstAttribute+len(e.Attributes))
		copy(at, values)
		spans := make([]Span, len(at))
		for i, x := range at {
			spans[i] = SpanOf(x)
		}
		x, span := e.Value(at), e.Span(spans)
		if span.Known() && !(x >= span.Low && x <= span.High) {
			t.Errorf("%g is outside %+v", x, span)
		}
		if math.IsNaN(x) && e.WhyUndefined(at) == "" {
			t.Error("NaN has no cause")
		}
	})
}
