// Package report draws a dataset's figures from the named queries, and sets them in one page.
package report

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/zealot-sim/zealot/internal/app/settling"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

//go:embed page.html
var pageSource string

const pageFile = "index.html"

// figureNames lists every figure that a report can have, so that one which an earlier report has left can be removed.
var figureNames = []string{
	"control_zealots", "control_distance", "trajectory", "comparison", "stationary", "shares", "camps", "active_links", "undecided",
	"means", "sweep", "map", "magnetisation", "magnetisation_map", "fragments", "fragments_map", "effect", "design",
	"opinions", "density", "polarisation", "mean", "clusters", "outcome", "outcome_map", "orders",
}

// page is what the template shows.
type page struct {
	Title, Spec, Size string
	Terms             string // that the figures use
	Manifest          *dataset.Manifest
	Figures           []pageFigure
	Heading, Window   string
	Columns           []string
	Rows              [][]string
	Notes, Warnings   []string
	AboutErrors       bool // the table is that of the query errors
	OwnWindow         bool // the window is not the spec's
}

// pageFigure holds a figure within the page, for wide screens and for narrow ones.
type pageFigure struct {
	Name, Title, Caption string
	Wide                 template.URL
	Narrow               template.Srcset
}

// Write writes index.html and each figure as SVG and PNG, and returns the files' names. With names, it reports on those
// scenarios only. It removes the figures of an earlier report in the folder.
func Write(ctx context.Context, d *dataset.Dataset, dir string, o queries.Options) (files []string, err error) {
	if disk.Inside(d.Dir, dir) {
		return nil, problem.New("%s lies inside the dataset, which must not change; choose another folder", dir)
	}
	q := &inquiry{ctx: ctx, dataset: d, options: o, against: o.Against}
	q.options.Against = "" // which would add its rows to every query
	all, table := q.summarise()
	if q.err != nil {
		return nil, q.err
	}
	if o.Approximations && areContinuous(all) {
		return nil, problem.New("the approximations are for two opinions, and these are continuous; drop --approximations")
	}
	figures := q.figures(all)
	if q.err != nil {
		return nil, q.err
	}
	p, err := newPage(d, all, table)
	if err != nil {
		return nil, err
	}
	p.OwnWindow = o.Window != nil

	contents := map[string][]byte{}
	for _, f := range figures {
		if err := p.add(f, contents); err != nil {
			return nil, err
		}
		files = append(files, f.name+svgFile, f.name+pngFile)
	}
	var html bytes.Buffer
	if err := template.Must(template.New("").Parse(pageSource)).Execute(&html, p); err != nil {
		return nil, err
	}
	contents[pageFile], files = html.Bytes(), append(files, pageFile)
	return files, replace(dir, files, contents)
}

// figures returns all that the report draws, which is of no use after a failure.
func (q *inquiry) figures(all []*scenario) []figure {
	a := arrange(all)
	if areContinuous(all) {
		return slices.Concat(q.orderFigures(all), q.effectFigures(all), q.continuousFigures(all, a))
	}

	campsBy := q.detail(a.shown())
	effects, orders := q.effectFigures(all), q.orderFigures(all)
	if q.err != nil {
		return nil
	}
	if orders != nil { // which stands in for the comparison; and nothing is stationary
		return slices.Concat(orders, effects, resultFigures(all), []figure{trajectoryFigure(a)}, curveFigures(a, campsBy))
	}
	return slices.Concat(
		effects, controlFigures(all), comparisonFigures(all), resultFigures(all),
		[]figure{trajectoryFigure(a)}, curveFigures(a, campsBy), stationaryFigures(a),
	)
}

func newPage(d *dataset.Dataset, all []*scenario, table *queries.Result) (*page, error) {
	spec, err := format.ReadSpec(disk.Dir(d.Dir))
	if err != nil {
		return nil, err
	}
	count := func(n int64, thing string) string {
		return humanize.Comma(n) + " " + english.PluralWord(int(min(n, 2)), thing, "")
	}
	opinions := family.Of(all[0].About)
	p := &page{
		Title: cmp.Or(spec.Title, spec.Name), Spec: string(spec.Source), Manifest: d.Manifest,
		Size: fmt.Sprintf("%s. The dataset has %s and %s.", count(int64(len(all)), "scenario"),
			count(d.Manifest.Tables["runs"].Rows, "run"), count(d.Manifest.Tables[opinions.Changes].Rows, opinions.Change)),
		Terms:   "N1 is the number of nodes that hold opinion 1, and φ its mean at equilibrium by the theorem.",
		Columns: table.Names, Rows: output.Cells(table.Rows),
	}
	if areContinuous(all) {
		p.Heading, p.Terms = "How the runs end", "The opinions are numbers. Every mean and variance is among all nodes, zealots included."
		return p, nil
	}
	if allEndAtConsensus(all) {
		p.Heading, p.Window = "Consensus", "Each run ends at its first consensus."
		return p, nil
	}
	if areAboutTheEnd(all) {
		p.Heading, p.Terms = "How the runs end", "N1 is the number of nodes that hold opinion 1."
		return p, nil
	}
	p.Heading, p.AboutErrors, p.Notes = "Relative errors", true, notes(all)
	unsettled, err := equilibriumWarnings(d, all)
	p.Window, p.Warnings = describeWindow(all), append(windowWarnings(all), unsettled...)
	return p, err
}

// add puts a figure into the page, and its files among the contents.
func (p *page) add(f figure, contents map[string][]byte) error {
	narrow, err := f.render(svgFile, columnWidth)
	for _, kind := range []string{svgFile, pngFile} {
		if err == nil {
			contents[f.name+kind], err = f.render(kind, pageWidth)
		}
	}
	inline := func(svg []byte) string { return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg) }
	p.Figures = append(p.Figures, pageFigure{
		Name: f.name, Title: f.title, Caption: f.caption,
		Wide: template.URL(inline(contents[f.name+svgFile])), Narrow: template.Srcset(inline(narrow)),
	})
	return err
}

// replace writes the files. Of others it removes only the figures that the folder's last page names.
func replace(dir string, files []string, contents map[string][]byte) error {
	if err := disk.MakeDir(dir); err != nil {
		return err
	}
	earlier, _ := os.ReadFile(filepath.Join(dir, pageFile))
	for _, name := range figureNames {
		for _, file := range []string{name + svgFile, name + pngFile} {
			if contents[file] != nil || !bytes.Contains(earlier, []byte(file)) {
				continue
			}
			if err := os.Remove(filepath.Join(dir, file)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	for _, file := range files {
		if err := disk.CommitPath(filepath.Join(dir, file), disk.Bytes(contents[file])); err != nil {
			return err
		}
	}
	return nil
}

func notes(all []*scenario) (notes []string) {
	for _, c := range all {
		note := "The theorem gives no φ, and so no relative error, where " + c.About.Note + "."
		if c.About.Note != "" && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

func describeWindow(all []*scenario) string {
	window := all[0].Window
	if slices.ContainsFunc(all, func(c *scenario) bool { return c.Window != window }) {
		return describeWindows(all)
	}
	return fmt.Sprintf("The window is from t = %g to %g.", window[0], window[1])
}

// describeWindows is for scenarios whose windows differ.
func describeWindows(all []*scenario) string {
	const most = 4
	var windows []string
	for _, group := range groupBy(all, func(c *scenario) string { return fmt.Sprint(c.Window) }) {
		windows = append(windows, fmt.Sprintf("from t = %g to %g in %s", group[0].Window[0], group[0].Window[1], group[0].Name))
		if len(group) > 1 {
			windows[len(windows)-1] += fmt.Sprintf(" and %d more", len(group)-1)
		}
	}
	if len(windows) > most {
		return "Each scenario has a window of its own, which the spec gives."
	}
	return "The window is " + strings.Join(windows, "; ") + "."
}

func windowWarnings(all []*scenario) (warnings []string) {
	const most = 5
	for _, c := range all {
		warning := fmt.Sprintf("The window opens at %g, before the intervention at %g, so its averages are not those of the final equilibrium.",
			c.Window[0], c.lastIntervention())
		if c.lastIntervention() > c.Window[0] && !slices.Contains(warnings, warning) && len(warnings) < most {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// equilibriumWarnings names the first few scenarios whose windows are plainly not at equilibrium.
func equilibriumWarnings(d *dataset.Dataset, all []*scenario) (warnings []string, _ error) {
	const most = 5
	for _, c := range all {
		average := settling.Average{Scenario: c.Scenario, Mean: c.mean, Stderr: c.stderr, Exact: c.Phi}
		if c.exact.equilibrium != nil {
			average.Exact = *c.exact.equilibrium
		}
		doubt, err := average.Doubt(d, len(all))
		if err != nil {
			return nil, err
		}
		if doubt != "" && len(warnings) < most {
			warnings = append(warnings, "In "+c.Name+", "+strings.ReplaceAll(doubt, "`", "")+".")
		}
	}
	return warnings, nil
}
