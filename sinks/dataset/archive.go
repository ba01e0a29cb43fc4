package dataset

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
)

// The names inside an archive, which is a BagIt 1.0 bag (RFC 8493).
const (
	bagDeclaration = "bagit.txt"
	bagInfo        = "bag-info.txt"
	bagManifest    = "manifest-sha256.txt"
	bagTagManifest = "tagmanifest-sha256.txt"
	bagDataset     = "data/dataset/"
	thinMark       = "Zealot-Thin: true\n"
)

// Archive verifies the dataset and writes it as a zip file, which is whole or absent whatever happens. It adds a README,
// a citation and the given files. The bytes depend on those and the dataset alone.
func (d *Dataset) Archive(ctx context.Context, path string, thin bool, companions map[string][]byte) error {
	if disk.Inside(d.Dir, path) {
		return problem.New("%s lies inside the dataset, which must not change; write it elsewhere", path)
	}
	if faults, err := d.Verify(ctx, Checks{}); err != nil {
		return err
	} else if len(faults) > 0 {
		return fmt.Errorf("%s fails verification (%s: %s); `zealot verify` lists the faults, and %s",
			d.source, faults[0].File, faults[0].Problem, d.Remedy())
	}
	e, err := d.Experiment()
	if err != nil {
		return err
	}
	thin = thin || d.Thin
	citation, _ := format.Citation(cmp.Or(e.Title, e.Name), e.Authors, e.License)
	companions, err = d.withIncluded(companions)
	if err != nil {
		return err
	}
	made := map[string][]byte{
		"data/README.md":                 readme(e, d.Manifest, thin, slices.Sorted(maps.Keys(companions))),
		"data/CITATION.cff":              citation,
		bagDataset + format.ManifestFile: format.EncodeManifest(d.Manifest),
	}
	for name, content := range companions {
		made["data/"+name] = content
	}
	payload := map[string]format.File{}
	for _, f := range d.Manifest.Files {
		if !thin || format.IsSource(f.Path) {
			payload[bagDataset+f.Path] = f
		}
	}
	describe := func(name string) format.File {
		return format.File{Size: int64(len(made[name])), SHA256: disk.Sum(made[name])}
	}
	for name := range made {
		payload[name] = describe(name)
	}
	names, size := slices.Sorted(maps.Keys(payload)), int64(0)
	for _, name := range names {
		made[bagManifest] = fmt.Appendf(made[bagManifest], "%s  %s\n", payload[name].SHA256, name)
		size += payload[name].Size
	}
	made[bagDeclaration] = []byte("BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
	made[bagInfo] = fmt.Appendf(nil, "External-Identifier: %s\nPayload-Oxum: %d.%d\n", d.Manifest.SpecSHA256, size, len(names))
	if thin {
		made[bagInfo] = append(made[bagInfo], thinMark...)
	}
	tags := []string{bagDeclaration, bagInfo, bagManifest}
	for _, name := range tags {
		made[bagTagManifest] = fmt.Appendf(made[bagTagManifest], "%s  %s\n", describe(name).SHA256, name)
	}
	return disk.CommitPath(path, func(w io.Writer) error {
		archive := zip.NewWriter(w)
		for _, name := range slices.Concat(tags, []string{bagTagManifest}, names) {
			if err := d.addEntry(archive, name, made[name], payload[name]); err != nil {
				return err
			} else if ctx.Err() != nil {
				return context.Cause(ctx)
			}
		}
		return archive.Close()
	})
}

// addEntry stores the dataset's file or, if that has no path, the content.
func (d *Dataset) addEntry(archive *zip.Writer, name string, content []byte, f format.File) error {
	const firstOfJanuary1980 = 1<<5 | 1
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, ModifiedDate: firstOfJanuary1980} // Modified would add a time zone's field
	header.SetMode(0o644)
	// A large file of the author's could shrink so much that the archive would be taken for a bomb.
	if strings.HasSuffix(name, ".parquet") || (strings.HasPrefix(name, "data/"+includedDir) && len(content) > 64<<10) {
		header.Method = zip.Store
	}
	w, err := archive.CreateHeader(header)
	if err != nil {
		return err
	} else if f.Path == "" {
		_, err := io.Copy(w, bytes.NewReader(content))
		return err
	}
	source, err := d.fsys().Open(f.Path)
	if err != nil {
		return err
	}
	defer source.Close()
	return format.Copy(w, source, f)
}
