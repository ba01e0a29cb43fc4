package crosscheck_test

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/zealot-sim/zealot/internal/testkit"
)

// network is a drawn network, whose nodes are called 1 to n. So the number of its first outsider is the name of a member.
type network struct {
	n     int
	edges [][3]int // source, target, weight
}

// lines formats each edge. The pattern may use the source, the target and the weight, by their positions.
func (w network) lines(pattern string) string {
	var text strings.Builder
	for _, e := range w.edges {
		fmt.Fprintf(&text, pattern+"\n", e[0], e[1], e[2])
	}
	return text.String()
}

func (w network) nodes(pattern string) string {
	var text strings.Builder
	for node := 1; node <= w.n; node++ {
		fmt.Fprintf(&text, pattern+"\n", node)
	}
	return text.String()
}

func (w network) matrix() string {
	var text strings.Builder
	for row := 1; row <= w.n; row++ {
		cells := slices.Repeat([]string{"0"}, w.n)
		for _, e := range w.edges {
			if e[0] == row {
				cells[e[1]-1] = fmt.Sprint(e[2])
			}
		}
		fmt.Fprintln(&text, strings.Join(cells, " "))
	}
	return text.String()
}

// writers has every format but the edge list.
var writers = map[string]func(network) string{
	"adjacency_list":  func(w network) string { return w.lines("%[1]d %[2]d") },
	"sif":             func(w network) string { return w.lines("%[1]d knows %[2]d") },
	"matrix":          network.matrix,
	"two_mode_matrix": func(network) string { return ",5,6,7\n1,1,0,1\n2,1,1,0\n3,0,1,0\n4,0,1,1\n" },
	"dl": func(w network) string {
		return fmt.Sprintf("dl n=%d nm=2\nformat=fullmatrix\ndata:\n%s%s", w.n, network{n: w.n}.matrix(), w.matrix())
	},
	"node_link": func(w network) string {
		items := func(lines string) string { return strings.ReplaceAll(strings.TrimSpace(lines), "\n", ",") }
		links := w.lines(`{"source": "%d", "target": "%d", "weight": %d}`)
		return fmt.Sprintf(`{"nodes": [%s], "links": [%s]}`, items(w.nodes(`{"id": "%d"}`)), items(links))
	},
	"graphml": func(w network) string {
		body := w.nodes(`<node id="%d"/>`) + w.lines(`<edge source="%[1]d" target="%[2]d"/>`)
		return `<graphml><graph edgedefault="undirected">` + body + "</graph></graphml>"
	},
	"gexf": func(w network) string {
		edges := w.lines(`<edge source="%d" target="%d" weight="%d"/>`)
		return "<gexf><graph><nodes>" + w.nodes(`<node id="%d"/>`) + "</nodes><edges>" + edges + "</edges></graph></gexf>"
	},
	"gml": func(w network) string {
		return "graph [\n" + w.nodes("node [ id %d ]") + w.lines("edge [ source %d target %d value %d ]") + "]\n"
	},
	"pajek": func(w network) string { return fmt.Sprintf("*Vertices %d\n*Arcs\n%s", w.n, w.lines("%d %d %d")) },
	"matrix_market": func(w network) string {
		const banner = "%%MatrixMarket matrix coordinate integer general"
		return fmt.Sprintf("%s\n%d %[2]d %d\n%s", banner, w.n, len(w.edges), w.lines("%d %d %d"))
	},
}

func (d *drawer) networkFile(n int) object {
	w := network{n: n}
	for range d.between(n, 2*n) {
		w.edges = append(w.edges, [3]int{d.between(1, n), d.between(1, n), d.between(1, 3)})
	}

	g := object{}
	if d.chance(0.5) {
		d.addEdgeList(g, w)
	} else {
		formats := slices.Sorted(maps.Keys(writers))
		format := formats[d.IntN(len(formats))]
		g["format"], g["file"] = format, d.write("txt", writers[format](w))
	}

	if g["format"] == "dl" {
		g["matrix"] = 2
	}

	d.maybe(0.3, g, "repeats", "merge", "count")
	d.maybe(0.6, g, "direction", "undirected", "influences", "follows")
	d.maybe(0.4, g, "weights", false)
	d.maybe(0.3, g, "component", "all", "largest")
	d.addAttributes(g, 1, n)
	return g
}

func (d *drawer) addEdgeList(g object, w network) {
	table := "who,whom,weight\n" + w.lines("%d,%d,%d")
	d.maybe(0.3, g, "format", "edge_list")
	d.maybe(0.3, g, "header", true)
	d.maybe(0.2, g, "missing", false, "nobody")
	d.maybe(0.3, g, "columns", object{"source": "whom", "target": "who"}, object{"source": 1, "target": 2, "weight": 3})
	d.addTable(g, table)
}

// design returns the key's value, and the design's paths. Its last row repeats the first.
func (d *drawer) design(spec object) (any, []string) {
	paths, rows := []string{"noise", "plot_until"}, "0.25,2\n0,3\n0.25,2\n"
	if spec["parameters"] != nil {
		paths[1] = "parameters.gain"
	}
	keys := object{}
	d.addTable(keys, strings.Join(paths, ",")+"\n"+rows)
	if len(keys) == 1 {
		return keys["file"], paths
	}
	return keys, paths
}

// addTable writes a table with commas in some form, and sets the keys that name it.
func (d *drawer) addTable(g object, table string) {
	if d.chance(0.15) {
		g["file"], g["sheet"] = d.writeWorkbook(table), "Second"
		return
	}

	separators := map[any]string{"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "blanks": " "}
	separator := d.oneOf("comma", "semicolon", "tab", "bar", "blanks")
	d.maybe(0.5, g, "separator", separator)
	g["file"] = d.write("csv", strings.ReplaceAll(table, ",", separators[separator]))
}

// addNodeTable gives n nodes, from the first on, a camp, a pace above 0, and a rank that is 0 for one of them.
func (d *drawer) addNodeTable(g object, first, n int) {
	table := "person,camp,pace,rank\n"
	for i, rank := range d.Perm(n) {
		table += fmt.Sprintf("%d,%s,%v,%g\n", first+i, d.oneOf("left", "right"), d.oneOf(0.5, 1, 2), float64(rank)/4)
	}
	d.maybe(0.4, g, "id", "person", 1)
	if d.chance(0.2) {
		g["nodes"], g["nodes_sheet"] = d.writeWorkbook(table), "Second"
	} else {
		g["nodes"] = d.write("csv", table)
	}
}

func (d *drawer) write(extension, content string) (name string) {
	return filepath.Base(testkit.Write(d.dir, d.fileName(extension), content))
}

// writeWorkbook puts a table into the sheet Second.
func (d *drawer) writeWorkbook(table string) (name string) {
	book := excelize.NewFile()
	testkit.Must(book.NewSheet("Second"))
	for i, line := range strings.Fields(table) {
		testkit.Must(0, book.SetSheetRow("Second", fmt.Sprint("A", i+1), new(strings.Split(line, ","))))
	}
	name = d.fileName("xlsx")
	testkit.Must(0, book.SaveAs(filepath.Join(d.dir, name)))
	return name
}
