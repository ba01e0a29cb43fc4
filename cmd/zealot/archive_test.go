package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/arrio"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/zealot-sim/zealot/internal/codec"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/testkit"
)

var format1 = filepath.Join(testkit.Root(), "testdata", "format1")

func copyOf(t *testing.T, dir string) string {
	copied := filepath.Join(t.TempDir(), "copy")
	testkit.Check(t, os.CopyFS(copied, os.DirFS(dir)))
	return copied
}

func fresh(t *testing.T) (dir, spec string) {
	dir, spec = filepath.Join(t.TempDir(), "out"), filepath.Join(format1, "dataset", "spec.yaml")
	zealot(t, "run", spec, "-o", dir)
	return dir, spec
}

// These files were written once, and must never be written again: they stand for what users have deposited.
func TestFormat1OpensWholeAndSimulatesAgain(t *testing.T) {
	t.Parallel()
	want := zealot(t, "query", filepath.Join(format1, "dataset"), "errors")
	for _, name := range []string{"dataset", "archive.zip", "thin.zip"} {
		path := filepath.Join(format1, name)
		if zealot(t, "verify", path, "--resimulate"); name == "dataset" {
			continue
		}
		run := start(t, "run", path, "-o", filepath.Join(t.TempDir(), "again"))
		if run.output(); !strings.Contains(run.stderr.String(), "The rows match") {
			t.Errorf("%s: %s", name, &run.stderr)
		}
	}
	archive := filepath.Join(format1, "archive.zip")
	if zealot(t, "query", archive, "errors") != want || zealot(t, "replay", archive, "--run", "1") != zealot(t, "replay", filepath.Join(format1, "dataset"), "--run", "1") {
		t.Error("the archive answers otherwise than its folder")
	}
	zealot(t, "report", archive, "-o", t.TempDir())
	start(t, "query", filepath.Join(format1, "thin.zip"), "errors").fails(2, "thin")

	newer := copyOf(t, filepath.Join(format1, "dataset"))
	testkit.Write(newer, "manifest.json", `{"format_version": 2, "files": "elsewhere"}`)
	start(t, "query", newer, "errors").fails(2, "upgrade Zealot")
	start(t, "run", filepath.Join(newer, "spec.yaml"), "-o", newer).fails(2, "upgrade Zealot")
}

// forge changes a row, and computes again every digest that covers it.
func forge(dir, name string, change func(*table.Batch)) {
	part, _ := format.ParsePath(name)
	b, manifest := table.New(part.Table), testkit.Must(format.ReadManifest(os.DirFS(dir)))
	testkit.Must(0, testkit.Must(codec.ParquetFromBytes(testkit.Must(os.ReadFile(filepath.Join(dir, name))))).Read(0, b))
	change(b)
	var w codec.ParquetWriter
	var digest table.Digest
	w.Start(b.Schema)
	testkit.Must(0, w.Write(b))
	digest.Add(b)
	content := testkit.Must(w.Finish(nil))
	for i, f := range manifest.Files {
		if f.Path == name {
			manifest.Files[i] = format.File{Path: name, Size: int64(len(content)), SHA256: disk.Sum(content), Rows: f.Rows, RowsDigest: digest.Sum()}
		}
	}
	manifest.Tables = format.Summarise(manifest.Files)
	testkit.Write(dir, name, string(content))
	testkit.Write(dir, format.ManifestFile, string(format.EncodeManifest(manifest)))
}

func TestVerifyNamesEachFaultAndRunRepairsIt(t *testing.T) {
	t.Parallel()
	want, spec := fresh(t)
	relative := func(pattern string) string { return strings.TrimPrefix(glob(want, pattern)[0], want+"/") }
	events, other, runs := relative("events/scenario=plain/*"), relative("events/scenario=added/*"), relative("runs/scenario=plain/*")
	content := func(name string) string { return string(testkit.Must(os.ReadFile(filepath.Join(want, name)))) }
	flipped := func(name string, at int) string { c := []byte(content(name)); c[at] ^= 1; return string(c) }
	for _, damage := range []map[string]string{
		{events: flipped(events, 500)}, {runs: flipped(runs, 30)}, {events: content(events)[:100]}, {events: ""}, {events: content(other), other: content(events)},
		{"spec.yaml": content("spec.yaml") + "# edited\n"}, {"inputs/edges.csv": "a,b\n"}, {format.ArrowPath(events): ""}, {"manifest.json": "{"},
	} {
		dir := copyOf(t, want)
		for name, damaged := range damage {
			if testkit.Write(dir, name, damaged); damaged == "" {
				testkit.Check(t, os.Remove(filepath.Join(dir, name)))
			}
		}
		for name := range damage {
			start(t, "verify", dir).fails(1, name)
		}
		start(t, "archive", dir, "-o", dir+".zip").fails(1, "")
		sound := filepath.Join(dir, relative("initial/scenario=plain/*"))
		before := testkit.Must(os.Stat(sound))
		zealot(t, "run", spec, "-o", dir)
		if sameFiles(t, dir, want); !os.SameFile(before, testkit.Must(os.Stat(sound))) || len(glob(filepath.Dir(dir), "*")) != 1 {
			t.Error("a sound file was written again, or a refused archive left one")
		}
	}
	dir := copyOf(t, want)
	testkit.Write(dir, "events/scenario=plain/more.parquet", content(events))
	start(t, "verify", dir).fails(1, "more.parquet")
	start(t, "run", spec, "-o", dir).fails(2, "move it away")

	const row = 20
	for problem, change := range map[string]func(c []table.Column){
		"stands where":            func(c []table.Column) { c[1].I64[row]++ },
		"the time goes":           func(c []table.Column) { c[2].F64[row] = 0 },
		"did not hold":            func(c []table.Column) { c[4].I32[row] = c[3].I32[row] },
		"previous is":             func(c []table.Column) { c[5].I32[row], c[6].I32[row] = c[6].I32[row], c[5].I32[row] },
		"nodes hold opinion 1":    func(c []table.Column) { c[7].I32[row]++ },
		"without a source":        func(c []table.Column) { c[4].I32[row] = -1 },
		"is a zealot":             func(c []table.Column) { c[3].I32[row], c[5].I32[row], c[6].I32[row] = 0, 0, 1 },
		"is no neighbour":         forgeStranger,
		"not what the spec gives": func(c []table.Column) { c[2].F64[row] = c[2].F64[row-1] }, // only a simulation can tell
	} {
		dir := copyOf(t, want)
		forge(dir, events, func(b *table.Batch) { change(b.Columns) })
		verify := start(t, "verify", dir, "--sample", "1000", "--format", "csv")
		verify.fails(1, events+",plain,0,")
		verify.fails(1, problem)
	}
}

// forgeStranger makes the zealot 0 the source of a change to 0 in the other camp, where it has no neighbour.
func forgeStranger(c []table.Column) {
	for row, node := range c[3].I32 {
		if node >= 50 && c[6].I32[row] == 0 {
			c[4].I32[row] = 0
			return
		}
	}
}

func TestAnArchiveIsDeterministicAndStandsAlone(t *testing.T) {
	t.Parallel()
	dir, _ := fresh(t)
	first, second, bag := filepath.Join(t.TempDir(), "a.zip"), filepath.Join(t.TempDir(), "b.zip"), t.TempDir()
	zealot(t, "archive", dir, "-o", first)
	zealot(t, "archive", copyOf(t, dir), "-o", second)
	if !bytes.Equal(testkit.Must(os.ReadFile(first)), testkit.Must(os.ReadFile(second))) {
		t.Error("the two archives differ")
	}
	testkit.Check(t, os.CopyFS(bag, testkit.Must(zip.OpenReader(first))))
	zealot(t, "verify", bag)
	if cff := string(testkit.Must(os.ReadFile(filepath.Join(bag, "data", "CITATION.cff")))); !strings.Contains(cff, "name: The Zealot maintainers") || !strings.Contains(cff, "license: CC0-1.0") {
		t.Error(cff)
	}
	t.Run("bagit", func(t *testing.T) { prepare(t, testkit.Program(t, "bagit.py"), "--validate", bag).start().output() })
	t.Run("duckdb", func(t *testing.T) {
		shell := prepare(t, testkit.Program(t, "duckdb"), "-init", "views.sql", "-json", "-c", "from errors")
		shell.Dir = filepath.Join(bag, "data")
		got := parseRows(t, shell.start().output())
		for i, want := range rowsOf(t, "query", dir, "from errors order by scenario") {
			for name := range want {
				testkit.Near(t, fmt.Sprint(want["scenario"], " ", name), got[i].number(name), want.number(name), 1e-9)
			}
		}
	})
}

func TestArrowFilesHoldTheRowsOfTheirTwins(t *testing.T) {
	t.Parallel()
	dir, _ := fresh(t)
	for _, name := range append(glob(dir, "*/*/*.parquet"), glob(dir, "*/*.parquet")...) {
		r := testkit.Must(ipc.NewMappedFileReader(testkit.Must(os.ReadFile(filepath.Join(dir, format.ArrowPath(name[len(dir)+1:]))))))
		part, _ := format.ParsePath(name[len(dir)+1:])
		var stream bytes.Buffer
		w, b, digest := ipc.NewWriter(&stream, ipc.WithSchema(r.Schema())), table.New(part.Table), new(table.Digest)
		testkit.Must(arrio.Copy(w, r))
		testkit.Check(t, errors.Join(w.Close(), codec.DecodeFrame(stream.Bytes(), b)))
		if digest.Add(b); digest.Sum() != testkit.Must(codec.ParquetFromBytes(testkit.Must(os.ReadFile(name)))).Metadata(format.RowsDigestKey) {
			t.Errorf("the twin of %s differs", name)
		}
	}
}

func TestHostileArchivesAreRefused(t *testing.T) {
	t.Parallel()
	source := testkit.Must(zip.OpenReader(filepath.Join(format1, "archive.zip")))
	defer source.Close()
	with := func(header zip.FileHeader, mode fs.FileMode, content string, replace bool) string {
		var out bytes.Buffer
		w := zip.NewWriter(&out)
		for _, f := range source.File {
			if !replace || f.Name != header.Name {
				testkit.Check(t, w.Copy(f))
			}
		}
		header.SetMode(mode)
		header.CompressedSize64, header.CRC32 = uint64(len(content)), crc32.ChecksumIEEE([]byte(content))
		testkit.Must(testkit.Must(w.CreateRaw(&header)).Write([]byte(content)))
		testkit.Check(t, w.Close())
		return testkit.Write(t.TempDir(), "hostile.zip", out.String())
	}
	for message, path := range map[string]string{
		"leads outside":        with(zip.FileHeader{Name: "data/../../escaped"}, 0o644, "", false),
		"is a link":            with(zip.FileHeader{Name: "data/link", UncompressedSize64: 2}, fs.ModeSymlink, "..", false),
		"is there twice":       with(zip.FileHeader{Name: "bagit.txt"}, 0o644, "", false),
		"times its size":       with(zip.FileHeader{Name: "data/bomb", UncompressedSize64: 1 << 50}, 0o644, "x", false),
		"larger than declared": with(zip.FileHeader{Name: "data/bomb", UncompressedSize64: 1}, 0o644, strings.Repeat("x", 1<<20), false),
	} {
		start(t, "query", path, "errors").fails(2, message)
	}
	const trap = "select error('the archive was trusted')"
	path := with(zip.FileHeader{Name: "data/queries/errors.sql", UncompressedSize64: uint64(len(trap))}, 0o644, trap, true)
	zealot(t, "query", path, "errors")
	start(t, "verify", path).fails(1, "data/queries/errors.sql")
}
