package viewer

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/mattn/go-runewidth"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/runs/family"
)

// Headline is the progress in one plain line.
func (b *Board) Headline() string {
	p := b.progress()
	line := fmt.Sprintf("%s: %s of %s runs, %s %ss",
		b.experiment.Name, humanize.Comma(int64(p.Runs)), humanize.Comma(int64(p.Total)), humanize.Comma(p.Events),
		family.Of(b.experiment.Scenarios[0].About).Change)
	if !p.Ended {
		line += ", " + humanize.Comma(int64(p.Rate)) + " a second"
	}
	if p.Missed > 0 {
		line += ", " + humanize.Comma(p.Missed) + " missed"
	}
	return line
}

// figures is a scenario's figures in one plain line.
func (b *Board) figures(scenario int) string {
	s, sum := b.experiment.Scenarios[scenario], b.Summary(scenario)
	if scale := s.About.Continuous; scale != nil {
		return fmt.Sprintf("ends in [%g, %g]: mean %6s  variance %6s", scale.Low, scale.High, output.Cell(sum.Mean, 3), output.Cell(sum.Variance, 4))
	}
	return fmt.Sprintf("mean %6s  phi %6s  error %% %5s", output.Cell(sum.MeanN1, 2), output.Cell(s.Phi, 2), output.Cell(sum.ErrorPct, 2))
}

// Screen draws the board for a terminal of the given size. If the scenarios do not fit, it shows those being run.
func (b *Board) Screen(width, height int) []string {
	scenarios, p := b.experiment.Scenarios, b.progress()
	done := (width - 2) * p.Runs / p.Total
	lines := []string{b.Headline(), "[" + strings.Repeat("=", max(done, 0)) + strings.Repeat(" ", max(width-2-done, 0)) + "]"}
	room, nameWidth := max(height-len(lines)-2, 1), 0
	first := 0
	for first < len(scenarios)-room && b.Summary(first).Runs == scenarios[first].Runs {
		first++
	}
	shown := scenarios[first:min(first+room, len(scenarios))]
	for _, s := range shown {
		nameWidth = min(max(nameWidth, runewidth.StringWidth(s.Name)), width/3)
	}
	for i, s := range shown {
		name := runewidth.FillRight(runewidth.Truncate(s.Name, nameWidth, "…"), nameWidth)
		figures, curve := b.figures(first+i), b.Summary(first+i).Curve
		rows, lineWidth := min(room/len(shown)-2, 12), max(width-nameWidth-len(figures)-2, 8)
		switch {
		case s.About.Continuous != nil:
			lines = append(lines, name+" "+histogramLine(b.Summary(first+i).Histogram, lineWidth)+" "+figures)
		case rows < 3:
			lines = append(lines, name+" "+sparkline(curve, lineWidth)+" "+figures)
		default:
			lines = append(append(lines, name+"  "+figures), chart(s, curve, width, rows)...)
		}
	}
	if len(shown) < len(scenarios) {
		lines = append(lines, fmt.Sprintf("and %d more scenarios", len(scenarios)-len(shown)))
	}
	for i, line := range lines {
		lines[i] = runewidth.Truncate(line, width, "")
	}
	return lines
}

var eighths = []rune(" ▁▂▃▄▅▆▇█")

// at returns the curve at a column of a plot, or NaN if no run has come so far.
func at(curve []float64, column, width int) float64 {
	if point := column * curvePoints / max(width-1, 1); point < len(curve) {
		return curve[point]
	}
	return math.NaN()
}

// sparkline is scaled to the curve's own range.
func sparkline(curve []float64, width int) string {
	low, high := math.Inf(1), math.Inf(-1)
	for _, y := range curve {
		low, high = min(low, y), max(high, y)
	}
	line := []rune(strings.Repeat(" ", width))
	for column := range line {
		if y := at(curve, column, width); !math.IsNaN(y) {
			line[column] = eighths[1+int(7.49*(y-low)/max(high-low, 1e-9))]
		}
	}
	return string(line)
}

// histogramLine gives each column the highest of its bins.
func histogramLine(shares []float64, width int) string {
	line := []rune(strings.Repeat(" ", width))
	for column := 0; column < width && len(shares) > 0; column++ {
		from := column * len(shares) / width
		to := max((column+1)*len(shares)/width, from+1)
		line[column] = eighths[int(math.Ceil(8*slices.Max(shares[from:to])/slices.Max(shares)))]
	}
	return string(line)
}

// chart plots N1 from 0 to n, with phi as a dotted line and each intervention as a mark on the axis.
func chart(s *config.Scenario, curve []float64, width, rows int) (lines []string) {
	margin := len(fmt.Sprint(s.N)) + 1
	width = max(width-margin-1, 8)
	for row := rows - 1; row >= 0; row-- {
		line, onPhi := []rune(strings.Repeat(" ", width)), !math.IsNaN(s.Phi) && min(int(s.Phi/float64(s.N)*float64(rows)), rows-1) == row
		for column := range line {
			if level := (at(curve, column, width)/float64(s.N)*float64(rows) - float64(row)) * 8; level >= 0.5 {
				line[column] = eighths[int(min(level+0.5, 8))]
			} else if onPhi {
				line[column] = '·'
			}
		}
		label := map[int]string{rows - 1: fmt.Sprint(s.N), 0: "0"}[row]
		lines = append(lines, fmt.Sprintf("%*s│%s", margin, label, string(line)))
	}
	axis, end := []rune(strings.Repeat("─", width)), []rune(fmt.Sprintf(" t = %g", horizon(s)))
	copy(axis[max(width-len(end), 0):], end)
	for _, t := range s.About.InterventionTimes() {
		if t <= horizon(s) {
			axis[int(t/horizon(s)*float64(width-1))] = '▲'
		}
	}
	return append(lines, strings.Repeat(" ", margin)+"└"+string(axis))
}
