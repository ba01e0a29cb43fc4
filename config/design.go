package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/base/workbook"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

const (
	maxDesignColumns = 1000
	maxDesignCells   = 5_000_000
)

// design is a table with a path above each column, and a scenario in each row.
type design struct {
	header []*value
	rows   []designRow
	labels map[string]int // how many rows have had each, in lower case
}

type designRow struct {
	place string // as in "points.csv:4 (row 3)"
	cells []*value
	label string // its part of its scenarios' names, once it is known
}

// textRow is a row as the file has it.
type textRow struct {
	line  int // 0 unless the file is a text
	cells []string
}

// readDesign returns nil if the spec has none.
func (l *loader) readDesign(v *value) (*design, error) {
	if v == nil || v.tag == "!!null" {
		return nil, nil
	}
	l.needRoom(v, capability.Design)
	file, overrides := v, graphio.Overrides{}
	if !v.isScalar() {
		file = v.only("file", "separator", "sheet").need("file", "points.csv")
		overrides.Separator = v.get("separator").word("", graphio.Separators()...)
		overrides.Sheet = v.get("sheet").string("")
	}
	path := l.pathOf(file)
	if err := v.err(); err != nil {
		return nil, err
	}

	rows, err := scanDesign(path, overrides)
	if sheets, ok := errors.AsType[workbook.ChoiceError](err); ok {
		return nil, file.errorf("%v; choose one, as in `design: {file: %s, sheet: %q}`", sheets, file.text, sheets.Sheets[0])
	}
	if err != nil {
		return nil, file.errorf("%v", err)
	}
	if len(rows) < 2 {
		return nil, file.errorf("%s has no rows below a header; give it a header of paths such as noise, and a row for each scenario", path)
	}

	d := &design{labels: map[string]int{}}
	d.fill(path, rows, file)
	l.checkOverridesAgainst(d)
	return d, v.err()
}

func scanDesign(path string, overrides graphio.Overrides) (rows []textRow, _ error) {
	cells := 0
	err := graphio.ScanRows(path, overrides, func(line int, row []string) error {
		cells += len(row)
		if len(rows) > maxScenarios || len(row) > maxDesignColumns || cells > maxDesignCells {
			return fmt.Errorf("the design passes the limit of %d scenarios, %d columns or %d cells; split it",
				maxScenarios, maxDesignColumns, maxDesignCells)
		}
		rows = append(rows, textRow{line: line, cells: row})
		return nil
	})
	return rows, err
}

func (r textRow) cell(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// place says where the row stands. The header is row 0.
func (r textRow) place(path string, number int) string {
	switch {
	case number == 0 && r.line > 0:
		return fmt.Sprintf("%s:%d (the header)", path, r.line)
	case number == 0:
		return path + ", the header"
	case r.line > 0:
		return fmt.Sprintf("%s:%d (row %d)", path, r.line, number)
	}
	return fmt.Sprintf("%s, row %d below the header", path, number)
}

// fill reads the table's cells as values of the spec.
func (d *design) fill(path string, rows []textRow, origin *value) {
	header, data := rows[0], rows[1:]
	for i, row := range data {
		d.rows = append(d.rows, designRow{place: row.place(path, i+1)})
	}

	width := 0
	for _, row := range rows {
		width = max(width, len(row.cells))
	}
	for column := 0; column < width && origin.err() == nil; column++ {
		name := header.cell(column)
		isRowLabel := (column == 0 && name == "") || strings.HasPrefix(name, "__index_level_") // as pandas and R write them
		filled := slices.IndexFunc(data, func(row textRow) bool { return row.cell(column) != "" })
		switch {
		case isRowLabel, name == "" && filled < 0:
		case name == "":
			origin.at(d.rows[filled].place).fail("column %d has a value, and no path in the header; name the column. "+
				"If a value was cut in two, put it in quotes, or name another separator, as in `design: {file: ..., separator: semicolon}`", column+1)
		default:
			key := origin.at(fmt.Sprintf("%s, column %d", header.place(path, 0), column+1)).beside("!!str", "", name)
			d.addColumn(key, data, column)
		}
	}
	if d.header == nil {
		origin.fail("%s has no paths in its first row; give it a header such as noise,graph.n", path)
	}
}

func (d *design) addColumn(key *value, data []textRow, column int) {
	if _, err := strconv.ParseFloat(key.text, 64); err == nil {
		key.fail("%s is a number, and no path; put a header such as noise,graph.n above the rows, without a # before it", key.text)
	}
	paths := pathsOf(key)
	checkPaths(paths)
	d.header = append(d.header, key)

	var texts []string
	for _, row := range data {
		texts = append(texts, row.cell(column))
	}
	hasDecimalCommas := scenario.DecimalMark(slices.Values(texts)) == ","
	for i := 0; i < len(texts) && key.err() == nil; i++ {
		text := texts[i]
		if pointed := strings.Replace(text, ",", ".", 1); hasDecimalCommas && isNumber(pointed) && !strings.Contains(text, ".") {
			text = pointed
		}
		origin := key.at(d.rows[i].place + ", column " + problem.Clip(key.text))
		d.rows[i].cells = append(d.rows[i].cells, readCell(text, paths[0].text, origin))
	}
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

func readCell(text, path string, origin *value) *value {
	cell, err := parseValue(text, path, origin)
	switch {
	case err != nil:
		origin.keep(err)
	case strings.HasPrefix(text, "#"):
		origin.fail("%s is a spreadsheet's error or a comment, and no value; mend the cell", problem.Clip(text))
	case cell == nil || text == "":
		origin.fail("the cell is empty; give every row a value in every column")
	default:
		return cell.respelled()
	}
	return origin.beside("!!null", path, "")
}

// respelled gives a number its shortest spelling, so that a design is the same whichever program has saved it.
func (v *value) respelled() *value {
	x, isNumeric := v.number()
	switch {
	case !isNumeric || v.tag != "!!float":
		return v
	case x == math.Trunc(x) && math.Abs(x) <= 1<<53:
		return v.beside("!!int", v.name, strconv.FormatInt(int64(x), 10))
	}
	return v.beside("!!float", v.name, strconv.FormatFloat(x, 'g', -1, 64))
}

// checkOverridesAgainst refuses a --set that the design would undo.
func (l *loader) checkOverridesAgainst(d *design) {
	for _, override := range l.request.overrides {
		path, _, _ := strings.Cut(override, "=")
		for _, key := range d.paths() {
			if _, inside := pathInside(path, key.text); inside {
				key.fail("the design sets %s, and would undo --set %s; change that column instead", key.text, problem.Clip(override))
			}
		}
	}
}

// paths may be called on nil.
func (d *design) paths() (paths []*value) {
	if d == nil {
		return nil
	}
	for _, key := range d.header {
		paths = append(paths, pathsOf(key)...)
	}
	return paths
}

// axis returns the design as one more axis of the sweep.
func (d *design) axis() axis {
	a := axis{paths: d.paths()}
	var columns []int // of each path
	for column, key := range d.header {
		columns = append(columns, slices.Repeat([]int{column}, len(pathsOf(key)))...)
	}

	for i := range d.rows {
		p := point{row: &d.rows[i]}
		for j, path := range a.paths {
			p.picks = append(p.picks, pick{path: path.text, value: p.row.cells[columns[j]], key: path})
		}
		a.points = append(a.points, p)
	}
	return a
}

// labelOf names a row as a sweep would, by its values, so that adding rows changes no other scenario. Long values are named by
// their digest. A design may repeat a row, as samplers do, and the repeats are numbered.
func (d *design) labelOf(p point) string {
	const mostBytes = 48
	if p.row.label != "" {
		return p.row.label
	}
	label := labelOf(p.picks)
	if len(label) > mostBytes {
		label = "_point-" + disk.Sum([]byte(label))[:12]
	}

	folded := strings.ToLower(label)
	d.labels[folded]++
	if repeats := d.labels[folded]; repeats > 1 {
		label += "_" + strconv.Itoa(repeats)
	}
	p.row.label = label
	return label
}

// stored returns the table as a dataset keeps it. It is written afresh, as its files have other names there, and so that
// reading it takes no guess.
func (d *design) stored() Input {
	var content []byte
	addRow := func(cells []*value, spell func(column int, cell *value) string) {
		for column, cell := range cells {
			text := spell(column, cell)
			if !isNumber(text) {
				text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
			}
			content = append(append(content, text...), ',')
		}
		content[len(content)-1] = '\n'
	}

	addRow(d.header, func(_ int, key *value) string { return key.text })
	for _, row := range d.rows {
		addRow(row.cells, func(column int, cell *value) string { return cell.source(d.header[column].text) })
	}
	digest := disk.Sum(content)
	return Input{Name: format.DesignPath(digest), Size: int64(len(content)), SHA256: digest, content: content}
}

// source returns a text that parseValue reads as v, at a path.
func (v *value) source(path string) string {
	if isFormula(path) || (v.isScalar() && v.tag != "!!str") {
		return v.text
	}
	return strings.TrimSpace(string(v.encode(flowDepth)))
}
