package output

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestArrowKeepsTheTypes(t *testing.T) {
	var stream bytes.Buffer
	w := New(&stream, Arrow)
	testkit.Check(t, w.Columns("whole", "number", "text", "truth", "unknown"))
	row := []any{int64(1<<53 + 1), 1, "=007", true, math.NaN()}
	testkit.Check(t, w.Row(row...))
	copy(row, []any{nil, 2.5, nil, false, nil}) // callers reuse their rows
	testkit.Check(t, w.Row(row...))
	testkit.Check(t, w.Close())

	batch := testkit.Must(testkit.Must(ipc.NewReader(&stream)).Read())
	var got []string
	for _, column := range batch.Columns() {
		got = append(got, column.DataType().Name()+column.String())
	}
	want := []string{"int64[9007199254740993 (null)]", "float64[1 2.5]", `utf8["=007" (null)]`, "bool[true false]", "float64[(null) (null)]"}
	if !slices.Equal(got, want) {
		t.Errorf("the columns are %q", got)
	}
}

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
