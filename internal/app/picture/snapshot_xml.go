package picture

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// escaped also replaces the characters that XML cannot hold.
func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder takes everything
	return b.String()
}

// xmlWriter escapes every text that it is given. Flush tells of a failure.
type xmlWriter struct{ *bufio.Writer }

func (w xmlWriter) line(format string, args ...any) {
	for i, arg := range args {
		if text, isText := arg.(string); isText {
			args[i] = escaped(text)
		}
	}
	_, _ = fmt.Fprintf(w, format+"\n", args...)
}

func (s *snapshot) direction() string {
	if s.directed {
		return "directed"
	}
	return "undirected"
}

func (s *snapshot) description() string {
	return fmt.Sprintf("Scenario %s, run %d, at t = %g", s.Scenario.Name, s.Number, s.T)
}

// WriteGraphML writes the network as it stands, with its names and attributes, and each node's opinion and stubbornness.
func WriteGraphML(to io.Writer, r *playback.Player) error {
	s, err := newSnapshot(r)
	if err != nil {
		return err
	}
	w := xmlWriter{bufio.NewWriter(to)}
	w.line(xml.Header + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`)
	for i, c := range s.columns {
		w.line(`<key id="a%d" for="node" attr.name="%s" attr.type="%s"/>`, i, c.name, c.kind)
	}
	w.line(`<key id="weight" for="edge" attr.name="weight" attr.type="double"/>`)
	w.line(`<graph edgedefault="%s"><desc>%s</desc>`, s.direction(), s.description())
	for v, id := range s.ids {
		w.line(`<node id="%s">`, id)
		for i, c := range s.columns {
			if value, has := c.value(int32(v)); has {
				w.line(` <data key="a%d">%s</data>`, i, value)
			}
		}
		w.line(`</node>`)
	}
	for e := range s.allEdges() {
		w.line(`<edge source="%s" target="%s"><data key="weight">%s</data></edge>`, s.ids[e.source], s.ids[e.target], decimal(e.weight))
	}
	w.line(`</graph></graphml>`)
	return w.Flush()
}

// WriteGEXF is WriteGraphML for GEXF 1.2.
func WriteGEXF(to io.Writer, r *playback.Player) error {
	s, err := newSnapshot(r)
	if err != nil {
		return err
	}
	w := xmlWriter{bufio.NewWriter(to)}
	w.line(xml.Header + `<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">`)
	w.line(`<meta><creator>Zealot</creator><description>%s</description></meta>`, s.description())
	w.line(`<graph mode="static" defaultedgetype="%s"><attributes class="node">`, s.direction())
	for i, c := range s.columns {
		w.line(`<attribute id="a%d" title="%s" type="%s"/>`, i, c.name, c.kind)
	}
	w.line(`</attributes><nodes>`)
	for v, id := range s.ids {
		label := id
		if own, has := s.Network.Graph.Attribute(v, "label"); has {
			label = own
		}
		w.line(`<node id="%s" label="%s"><attvalues>`, id, label)
		for i, c := range s.columns {
			if value, has := c.value(int32(v)); has {
				w.line(` <attvalue for="a%d" value="%s"/>`, i, value)
			}
		}
		w.line(`</attvalues></node>`)
	}
	w.line(`</nodes><edges>`)
	number := 0
	for e := range s.allEdges() {
		w.line(`<edge id="%d" source="%s" target="%s" weight="%s"/>`, number, s.ids[e.source], s.ids[e.target], decimal(e.weight))
		number++
	}
	w.line(`</edges></graph></gexf>`)
	return w.Flush()
}
