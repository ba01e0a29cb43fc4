package output

import (
	"math"
	"strings"
	"testing"
)

func TestFormats(t *testing.T) {
	for format, want := range map[string]string{
		"csv":   "name,'=x\n'=1+1,0.30000000000000004\n\"'@a,\"\"b\"\"\",-2\n-7,\n'-x\x1b,\n",
		"jsonl": `{"name":"=1+1","=x":0.30000000000000004}` + "\n" + `{"name":"@a,\"b\"","=x":-2}` + "\n" + `{"name":"-7","=x":null}` + "\n" + `{"name":"-x\u001b","=x":null}` + "\n",
		"table": "name       =x\n=1+1    0.300\n@a,\"b\"     -2\n-7          -\n-x\uFFFD         -\n",
	} {
		var out strings.Builder
		w := New(&out, format)
		_ = w.Columns("name", "=x")
		for _, row := range [][]any{{"=1+1", math.Nextafter(0.3, 1)}, {`@a,"b"`, -2}, {"-7", nil}, {"-x\x1b", math.NaN()}} {
			_ = w.Row(row...)
		}
		if err := w.Close(); err != nil || out.String() != want {
			t.Errorf("%s: got\n%s\nwant\n%s", format, &out, want)
		}
	}
}
