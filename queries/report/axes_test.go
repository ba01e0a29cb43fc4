package report

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/plot"
)

// isPoor reports whether an axis has too few labels to be read, more text than fits beneath a small panel, or a label twice.
func isPoor(marks []plot.Tick) bool {
	labels, characters := map[string]bool{}, 0
	for _, mark := range marks {
		if labels[mark.Label] {
			return true
		}
		if mark.Label != "" {
			labels[mark.Label] = true
			characters += len(mark.Label) + 1
		}
	}
	return len(labels) < 2 || characters > 60
}

func hasFractions(marks []plot.Tick) bool {
	for _, mark := range marks {
		if mark.Label != "" && (math.Abs(mark.Value-math.Round(mark.Value)) > 1e-6 || strings.Contains(mark.Label, ".")) {
			return true
		}
	}
	return false
}

// poorShare draws 2,000 axes of a kind that reports have, and returns the per cent whose ticks are poor.
func poorShare(kind string, ticker plot.Ticker) float64 {
	const axes = 2000
	r, poor := rand.New(rand.NewPCG(1, 2)), 0
	for range axes {
		low := math.Pow(10, 6*r.Float64()-3)
		high := low * (1 + math.Pow(10, 4*r.Float64()-2))
		if kind == "counts" {
			low = float64(r.IntN(100))
			high = low + math.Ceil(math.Pow(10, 3*r.Float64()))
		}
		if marks := ticker.Ticks(low, high); isPoor(marks) || (kind == "counts" && hasFractions(marks)) {
			poor++
		}
	}
	return 100 * float64(poor) / axes
}

var tickers = map[string]struct{ ours, library plot.Ticker }{
	"linear":      {ticks{most: 6}, plot.DefaultTicks{}},
	"counts":      {ticks{most: 6, whole: true}, plot.DefaultTicks{}},
	"logarithmic": {logTicks{}, plot.LogTicks{Prec: -1}},
}

func TestEveryAxisCanBeRead(t *testing.T) {
	for kind, ticker := range tickers {
		if share := poorShare(kind, ticker.ours); share > 0 {
			t.Errorf("%g%% of the %s axes have poor ticks", share, kind)
		}
	}
}

func BenchmarkTicks(b *testing.B) {
	for kind, ticker := range tickers {
		b.Run(kind, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(poorShare(kind, ticker.ours), "%poor-ours")
				b.ReportMetric(poorShare(kind, ticker.library), "%poor-library")
			}
		})
	}
}
