package dataset

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// includedDir holds the author's own files in an archive, beside the dataset.
const includedDir = "included/"

// mostIncludedBytes bounds the memory, which holds them all.
const mostIncludedBytes = 512 << 20

// Include reads the author's own files and folders, and adds them to the companions of an archive. Each keeps its name, and
// a folder what is in it.
func Include(companions map[string][]byte, paths ...string) error {
	var size int64
	taken := map[string]string{} // the source of each name, in lower case as some file systems have it
	for _, top := range paths {
		absolute, err := filepath.Abs(top)
		if err != nil {
			return err
		}
		start := top
		if info, err := os.Stat(top); err == nil && info.IsDir() {
			start += string(filepath.Separator) // so that a link to a folder is followed
		}
		err = filepath.WalkDir(start, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || (path != start && disk.IsByProduct(entry.Name())) {
				return err
			}
			inside, _ := filepath.Rel(start, path) // one lies in the other
			name := filepath.ToSlash(filepath.Join(filepath.Base(absolute), inside))
			info, err := os.Stat(path)
			if err != nil {
				return err
			}
			size += info.Size()
			switch other := taken[strings.ToLower(name)]; {
			case !info.Mode().IsRegular():
				return problem.New("%s is no regular file; leave it out", path)
			case size > mostIncludedBytes:
				return problem.New("with %s the included files pass the limit of %d MiB; publish large ones beside the archive",
					path, mostIncludedBytes>>20)
			case !utf8.ValidString(name) || strings.ContainsFunc(name, isUnsafeInBag) || strings.TrimSpace(name) != name:
				return problem.New("the name %q cannot stand in an archive; rename it without %%, :, \\, line ends or spaces at its ends", path)
			case other != "":
				return problem.New("%s and %s would both be called %s in the archive; rename one, or include their folders", other, path, name)
			}
			taken[strings.ToLower(name)] = path
			companions[includedDir+name], err = os.ReadFile(path)
			return err
		})
		if errors.As(err, new(*fs.PathError)) {
			return problem.New("cannot include %s: %w; check the path", top, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func isUnsafeInBag(r rune) bool { return unicode.IsControl(r) || strings.ContainsRune(`%:\`, r) }

// withIncluded adds the files that the dataset's own archive includes, unless the companions have newer ones.
func (d *Dataset) withIncluded(companions map[string][]byte) (map[string][]byte, error) {
	all, earlier := map[string][]byte{}, filepath.Join(d.Dir, "..", includedDir)
	entries, _ := os.ReadDir(earlier) // most have none
	for i := 0; d.inBag && i < len(entries); i++ {
		if err := Include(all, filepath.Join(earlier, entries[i].Name())); err != nil {
			return nil, err
		}
	}
	maps.Copy(all, companions)
	return all, nil
}
