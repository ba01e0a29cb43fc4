package dataset

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// An archive may unpack to so many times its size, beyond an allowance.
const (
	maxExpansion  = 200
	freeExpansion = 64 << 20
)

// IsArchive reports whether path is a zip file.
func IsArchive(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var magic [4]byte
	_, err = file.ReadAt(magic[:], 0)
	return err == nil && string(magic[:]) == "PK\x03\x04"
}

// unpack extracts an archive, which may come from anyone, to a temporary folder. It looks at every entry first.
func (d *Dataset) unpack() error {
	refuse := func(format string, args ...any) error {
		return problem.New("%s: %s; get an intact copy of the archive", d.source, fmt.Sprintf(format, args...))
	}
	archive, err := zip.OpenReader(d.source)
	if err != nil {
		return problem.New("%s is neither a dataset's folder nor a whole zip archive (%w); check the path, or get an intact copy", d.source, err)
	}
	defer archive.Close()
	info, err := os.Stat(d.source)
	if err != nil {
		return err
	}
	allowed, total, root, seen := uint64(freeExpansion+maxExpansion*info.Size()), uint64(0), "", map[string]bool{}
	for _, f := range archive.File {
		name := strings.TrimSuffix(f.Name, "/")
		switch {
		case !fs.ValidPath(name) || strings.ContainsAny(name, "\\:\x00"):
			return refuse("the path %q leads outside the archive", problem.Clip(f.Name))
		case !f.Mode().IsRegular() && !f.Mode().IsDir():
			return refuse("%q is a link or a special file", problem.Clip(f.Name))
		case seen[name]:
			return refuse("%q is there twice", problem.Clip(f.Name))
		case f.UncompressedSize64 > allowed-total:
			return refuse("it would unpack to more than %d times its size", maxExpansion)
		}
		seen[name], total = true, total+f.UncompressedSize64
		if dir, base := filepath.Split(name); base == bagDeclaration && strings.Count(dir, "/") <= 1 { // it may have been zipped again
			root = dir + "."
		}
	}
	if root == "" {
		return refuse("it has no %s, so `zealot archive` did not write it", bagDeclaration)
	}
	if free, err := disk.Free(os.TempDir()); err == nil && total > uint64(free) {
		return fmt.Errorf("%s unpacks to %d bytes, and %s has room for %d; set TMPDIR to a larger disk", d.source, total, os.TempDir(), free)
	}
	d.unpacked, err = disk.NewScratch()
	if err != nil {
		return err
	}
	d.Dir = filepath.Join(d.unpacked.Dir, root)
	for _, f := range archive.File {
		// A wrong checksum is left for the manifests to find, which can name the fault.
		if err := extract(f, d.unpacked.Dir); disk.IsFull(err) {
			return err
		} else if err != nil && !errors.Is(err, zip.ErrChecksum) {
			return refuse("%q is damaged or larger than declared (%v)", problem.Clip(f.Name), err)
		}
	}
	return nil
}

// extract relies on archive/zip, which fails as soon as an entry gives more than it declared.
func extract(f *zip.File, dir string) error {
	if f.Mode().IsDir() {
		return nil
	}
	name := filepath.Join(dir, filepath.FromSlash(f.Name))
	if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
		return err
	}
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	w, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, r)
	return errors.Join(err, w.Close())
}

// enterBag checks the bag in Dir against its manifests, and moves Dir to the dataset inside.
func (d *Dataset) enterBag() {
	bag, listed := d.fsys(), map[string]bool{bagTagManifest: true}
	fault := func(name, what string) {
		d.bagFaults = append(d.bagFaults, Fault{File: name, Run: -1, Problem: what})
	}
	for _, manifest := range []string{bagTagManifest, bagManifest} {
		content, err := fs.ReadFile(bag, manifest)
		if err != nil {
			fault(manifest, "missing")
		}
		for line := range strings.Lines(string(content)) {
			want, name, _ := strings.Cut(strings.TrimSpace(line), " ")
			name = strings.TrimSpace(name)
			listed[name] = true
			if !fs.ValidPath(name) {
				fault(manifest, "changed: it lists a path outside the archive")
			} else if _, digest, err := disk.Digest(bag, name); err != nil {
				fault(name, "missing from the archive")
			} else if digest != want {
				fault(name, "changed: its SHA-256 is not the one in "+manifest)
			}
		}
	}
	_ = fs.WalkDir(bag, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !listed[name] && !disk.IsByProduct(entry.Name()) {
			fault(name, "extra: the archive's manifest does not list it")
		}
		return nil
	})
	info, _ := fs.ReadFile(bag, bagInfo)
	d.Thin, d.Dir = strings.Contains(string(info), thinMark), filepath.Join(d.Dir, bagDataset)
}
