// Package report draws a dataset's figures from the named queries, and sets them in one page.
package report

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"os"
	"path/filepath"
	"slices"

	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/output"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

//go:embed page.html
var pageSource string

// Write writes index.html and each figure as SVG and PNG, and returns the files' names. With names, it reports on those
// scenarios only.
func Write(ctx context.Context, d *dataset.Dataset, dir string, o queries.Options) (files []string, err error) {
	if disk.Inside(d.Dir, dir) {
		return nil, problem.New("%s lies inside the dataset, which must not change; choose another folder", dir)
	}
	all, errors, err := summarise(ctx, d, o)
	if err != nil {
		return nil, err
	}
	groups := panels(all)
	if err := detail(ctx, d, o, slices.Concat(groups...)); err != nil {
		return nil, err
	}
	spec, err := os.ReadFile(filepath.Join(d.Dir, format.SpecFile))
	if err != nil {
		return nil, err
	}
	if err := disk.MakeDir(dir); err != nil {
		return nil, err
	}
	head, _ := format.ReadHead(os.DirFS(d.Dir)) // it has just been read
	type picture struct {
		Name, Title, Caption string
		Source               template.URL
	}
	page := struct {
		Title, Spec     string
		Manifest        *dataset.Manifest
		Figures         []picture
		Columns         []string
		Rows            [][]string
		Notes           []string
		Heading, Window string
		OwnWindow       bool // it is not the spec's
		Warnings        []string
	}{
		Title: cmp.Or(head.Title, head.Name), Spec: string(spec), Manifest: d.Manifest,
		Columns: errors.Names, Rows: output.Cells(errors.Rows), Notes: notes(all),
		Window: describeWindow(all), OwnWindow: o.Window != nil, Warnings: windowWarnings(all),
	}
	page.Heading = "Relative errors"
	if allEndAtConsensus(all) {
		page.Heading, page.Window, page.Notes = "Consensus", "Each run ends at its first consensus.", nil
	}
	save := func(name string, content []byte) error {
		files = append(files, name)
		return disk.CommitPath(filepath.Join(dir, name), disk.Bytes(content))
	}
	for _, f := range slices.Concat(controlFigures(all), timeFigures(groups, len(all)), resultFigures(all), sharesFigures(groups)) {
		svg, png, err := f.render()
		if err != nil {
			return nil, err
		}
		if err := save(f.name+".svg", svg); err != nil {
			return nil, err
		}
		if err := save(f.name+".png", png); err != nil {
			return nil, err
		}
		page.Figures = append(page.Figures, picture{f.name, f.title, f.caption, template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))})
	}
	var html bytes.Buffer
	if err := template.Must(template.New("").Parse(pageSource)).Execute(&html, page); err != nil {
		return nil, err
	}
	return files, save("index.html", html.Bytes())
}

func notes(all []*scenario) (notes []string) {
	for _, c := range all {
		if note := "The theorem gives no φ, and so no relative error, where " + c.About.Note + "."; c.About.Note != "" && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

func describeWindow(all []*scenario) string {
	window := all[0].Window
	if slices.ContainsFunc(all, func(c *scenario) bool { return c.Window != window }) {
		return "Each scenario is averaged over its own window."
	}
	return fmt.Sprintf("Averages are over the window from t = %g to %g.", window[0], window[1])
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
