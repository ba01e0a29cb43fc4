package config

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Input is a file that a spec refers to.
type Input struct {
	Name    string // its path in a dataset, under inputs/
	Size    int64
	SHA256  string
	path    string // where it was read
	content []byte // in place of that, if Zealot has written it or has it built in
}

var unsafeInFileName = regexp.MustCompile(`[^\pL\pN._+-]+|^\.`)

// input registers the file that v names, and rewrites v to the file's place in the dataset.
func (l *loader) input(v *value) Input {
	if input, done := l.resolved[v]; done || v == nil {
		return input
	}
	path := l.pathOf(v)
	if v.err() != nil {
		return Input{}
	}

	var input Input
	var err error
	if name, content := presetFile(v.text); content != nil {
		input = l.builtInInput(name, content)
	} else if input, err = l.fileInput(path); err != nil {
		v.fail("cannot read %s: %v; check the path, which starts at the spec's folder", path, err)
		return Input{}
	}
	l.resolved[v] = input
	v.tag, v.text = "!!str", input.Name
	return input
}

func (l *loader) fileInput(path string) (Input, error) {
	if i := slices.IndexFunc(l.inputs, func(known Input) bool { return known.path == path }); i >= 0 {
		return l.inputs[i], nil
	}
	size, digest, err := digestInput(path)
	if err != nil {
		return Input{}, err
	}
	input := Input{Name: l.freeInputName(path), Size: size, SHA256: digest, path: path}
	l.inputs = append(l.inputs, input)
	return input, nil
}

func (l *loader) builtInInput(name string, content []byte) Input {
	if i := slices.IndexFunc(l.inputs, func(known Input) bool { return bytes.Equal(known.content, content) }); i >= 0 {
		return l.inputs[i]
	}
	input := Input{Name: l.freeInputName(name), Size: int64(len(content)), SHA256: disk.Sum(content), content: content}
	l.inputs = append(l.inputs, input)
	return input
}

// onDisk returns a path at which the input can be read until done is called.
func (input Input) onDisk() (path string, done func(), _ error) {
	if input.content == nil {
		return input.path, func() {}, nil
	}
	scratch, err := disk.NewScratch()
	if err != nil {
		return "", nil, err
	}
	path = filepath.Join(scratch.Dir, filepath.Base(input.Name))
	if err := os.WriteFile(path, input.content, 0o600); err != nil {
		scratch.Remove()
		return "", nil, err
	}
	return path, scratch.Remove, nil
}

// pathOf returns where the file is that v names.
func (l *loader) pathOf(v *value) string {
	given := v.string("")
	staysInside := fs.ValidPath(given) && strings.HasPrefix(given, "inputs/") && !strings.Contains(given, `\`)
	if l.request.stored && !staysInside {
		v.fail("a stored spec may refer only to files in inputs/, not to %q; get an intact copy of the dataset", given)
		return ""
	}
	return l.locate(filepath.FromSlash(given))
}

// checkUnchanged is for a file that has just been read. An input without a path passes.
func (input Input) checkUnchanged() error {
	if input.path == "" {
		return nil
	}
	if _, digest, _ := digestInput(input.path); digest != input.SHA256 {
		return problem.New("%s has changed since the experiment began; put it back as it was, or go on from "+
			"the dataset's own copy with `zealot run DIR/spec.yaml -o DIR`", input.path)
	}
	return nil
}

// digestInput returns an error without the path.
func digestInput(path string) (size int64, digest string, err error) {
	info, err := os.Stat(path)
	if err == nil && (!info.Mode().IsRegular() || info.Size() > graphio.MaxFileBytes) {
		return 0, "", fmt.Errorf("it is not a regular file of up to %d GiB", graphio.MaxFileBytes>>30)
	}
	if err == nil {
		size, digest, err = disk.Digest(os.DirFS(filepath.Dir(path)), filepath.Base(path))
	}
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		err = withPath.Err
	}
	return size, digest, err
}

func (l *loader) freeInputName(path string) string {
	base := unsafeInFileName.ReplaceAllString(filepath.Base(path), "_")
	name := "inputs/" + base
	isTaken := func(known Input) bool { return strings.EqualFold(known.Name, name) }
	for copies := 2; slices.ContainsFunc(l.inputs, isTaken); copies++ {
		name = fmt.Sprintf("inputs/%d-%s", copies, base)
	}
	return name
}

// locate also understands the backslashes of a spec that was written on Windows.
func (l *loader) locate(given string) string {
	if !filepath.IsAbs(given) {
		given = filepath.Join(filepath.Dir(l.request.file), given)
	}
	if _, err := os.Stat(given); err != nil {
		return filepath.Clean(strings.ReplaceAll(given, `\`, "/"))
	}
	return given
}
