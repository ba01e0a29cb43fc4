// Package report draws a dataset's figures from the named queries, and sets them in one page.
package report

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/base64"
	"html/template"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/layout"
	"github.com/zealot-sim/zealot/internal/output"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

//go:embed page.html
var pageSource string

// scenario is a scenario with what the queries say of it.
type scenario struct {
	dataset.Scenario
	mean, stderr float64
	trajectory   [][3]float64 // t, mean, sd
	stationary   [][2]float64 // n1, probability
	shares       []float64
}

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
	spec, err := os.ReadFile(filepath.Join(d.Dir, layout.SpecFile))
	if err != nil {
		return nil, err
	}
	if err := disk.MakeDir(dir); err != nil {
		return nil, err
	}
	name, title := config.StoredName(d.Dir)
	type picture struct {
		Name, Title, Caption string
		Source               template.URL
	}
	page := struct {
		Title, Spec string
		Manifest    *dataset.Manifest
		Figures     []picture
		Columns     []string
		Rows        [][]string
		Notes       []string
	}{Title: cmp.Or(title, name), Spec: string(spec), Manifest: d.Manifest, Columns: errors.Names, Rows: output.Cells(errors.Rows), Notes: notes(all)}
	save := func(name string, content []byte) error {
		files = append(files, name)
		return disk.CommitPath(filepath.Join(dir, name), disk.Bytes(content))
	}
	for _, f := range slices.Concat(controlFigures(all), timeFigures(groups, len(all)), resultFigures(all), sharesFigures(groups)) {
		svg, png, err := f.render()
		if err := cmp.Or(err, save(f.name+".svg", svg), save(f.name+".png", png)); err != nil {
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

func number(v any) float64 {
	switch v := v.(type) {
	case int64:
		return float64(v)
	case float64:
		return v
	}
	return math.NaN()
}

// each runs a named query, and gives each row to its scenario.
func each(ctx context.Context, s *queries.Session, query string, scenarios []*scenario, take func(*scenario, []any)) (*queries.Result, error) {
	byName, result := map[any]*scenario{}, new(queries.Result)
	for _, c := range scenarios {
		byName[c.Name] = c
	}
	err := s.Query(ctx, query, result)
	for _, row := range result.Rows {
		if c := byName[row[0]]; c != nil {
			take(c, row)
		}
	}
	return result, err
}

func summarise(ctx context.Context, d *dataset.Dataset, o queries.Options) (all []*scenario, errors *queries.Result, err error) {
	s, err := queries.Open(ctx, d, o)
	if err != nil {
		return nil, nil, err
	}
	defer s.Close()
	for _, c := range s.Scenarios() {
		if o.Window != nil {
			c.Window = *o.Window
		}
		all = append(all, &scenario{Scenario: c})
	}
	errors, err = each(ctx, s, "errors", all, func(c *scenario, row []any) { c.mean, c.stderr = number(row[3]), number(row[4]) })
	return all, errors, err
}

func detail(ctx context.Context, d *dataset.Dataset, o queries.Options, shown []*scenario) error {
	o.Scenarios = nil
	for _, c := range shown {
		o.Scenarios = append(o.Scenarios, c.Name)
	}
	s, err := queries.Open(ctx, d, o)
	if err != nil {
		return err
	}
	defer s.Close()
	_, err1 := each(ctx, s, "trajectory", shown, func(c *scenario, row []any) {
		c.trajectory = append(c.trajectory, [3]float64{number(row[1]), number(row[2]), number(row[3])})
	})
	_, err2 := each(ctx, s, "stationary", shown, func(c *scenario, row []any) {
		c.stationary = append(c.stationary, [2]float64{number(row[1]), number(row[2])})
	})
	if slices.ContainsFunc(shown, func(c *scenario) bool { return c.About.Opinions > 2 }) {
		_, err = each(ctx, s, "shares", shown, func(c *scenario, row []any) { c.shares = append(c.shares, number(row[2])) })
	}
	return cmp.Or(err1, err2, err)
}

func notes(all []*scenario) (notes []string) {
	for _, c := range all {
		if note := "The theorem gives no φ, and so no relative error, where " + c.About.Note + "."; c.About.Note != "" && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}
