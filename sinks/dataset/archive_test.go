package dataset_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/arrio"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func archive(t *testing.T, dir string) string {
	d, path := lab.Open(t, dir), filepath.Join(t.TempDir(), "study.zip")
	testkit.Check(t, d.Archive(t.Context(), path, false, queries.CompanionsOf(d)))
	return path
}

func TestAnArchiveIsDeterministicAndStandsAlone(t *testing.T) {
	t.Parallel()
	dir, _ := everyFeature(t)
	first, bag := archive(t, dir), t.TempDir()
	if testkit.Read(first) != testkit.Read(archive(t, testkit.CopyOf(t, dir))) {
		t.Error("the two archives differ")
	}
	testkit.Check(t, os.CopyFS(bag, testkit.Must(zip.OpenReader(first))))
	lab.Verify(t, bag)
	citation := testkit.Read(filepath.Join(bag, "data", "CITATION.cff"))
	if !strings.Contains(citation, "name: The Zealot maintainers") || !strings.Contains(citation, "license: CC0-1.0") {
		t.Error(citation)
	}

	t.Run("bagit", func(t *testing.T) {
		testkit.Check(t, exec.Command(testkit.Program(t, "bagit.py"), "--validate", bag).Run())
	})
	t.Run("duckdb", func(t *testing.T) {
		shell := exec.Command(testkit.Program(t, "duckdb"), "-init", "views.sql", "-json", "-c", "from errors")
		shell.Dir = filepath.Join(bag, "data")
		got := testkit.ParseRows(t, string(testkit.Must(shell.Output())))
		for i, want := range ask.Rows(t, dir, "from errors order by scenario") {
			for name := range want {
				testkit.Near(t, fmt.Sprint(want["scenario"], " ", name), got[i].Number(name), want.Number(name), 1e-9)
			}
		}

		shell = exec.Command(shell.Path, "-init", "views.sql", "-json", "-c", "set variable against = 'plain'; select sum(difference) as x from effect")
		shell.Dir = filepath.Join(bag, "data")
		want := ask.With(t, dir, "select sum(difference) as x from effect", queries.Options{Against: "plain"})[0].Number("x")
		testkit.Near(t, "the sum of the effects", testkit.ParseRows(t, string(testkit.Must(shell.Output())))[0].Number("x"), want, 1e-6)
	})
}

func TestArrowFilesHoldTheRowsOfTheirTwins(t *testing.T) {
	t.Parallel()
	dir, _ := everyFeature(t)
	for _, name := range append(testkit.Glob(dir, "*/*/*.parquet"), testkit.Glob(dir, "*/*.parquet")...) {
		r := testkit.Must(ipc.NewMappedFileReader(testkit.Must(os.ReadFile(filepath.Join(dir, format.ArrowPath(name[len(dir)+1:]))))))
		part, _ := format.Newest().ParsePath(name[len(dir)+1:])
		var stream bytes.Buffer
		w, b, digest := ipc.NewWriter(&stream, ipc.WithSchema(r.Schema())), table.New(part.Table), new(table.Digest)
		testkit.Must(arrio.Copy(w, r))
		testkit.Check(t, errors.Join(w.Close(), codec.DecodeFrame(stream.Bytes(), b)))
		digest.Add(b)
		if digest.Sum() != testkit.Must(codec.ParquetFromBytes(testkit.Must(os.ReadFile(name)))).Metadata(format.RowsDigestKey) {
			t.Errorf("the twin of %s differs", name)
		}
	}
}

func TestHostileArchivesAreRefused(t *testing.T) {
	t.Parallel()
	source := testkit.Must(zip.OpenReader(testkit.Data("format1/archive.zip")))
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
		_, err := dataset.Open(path)
		testkit.Fails(t, err, message)
	}
	const trap = "select error('the archive was trusted')"
	path := with(zip.FileHeader{Name: "data/queries/errors.sql", UncompressedSize64: uint64(len(trap))}, 0o644, trap, true)
	ask.Rows(t, path, "errors")
	findsFault(t, path, "data/queries/errors.sql", "changed")
}
