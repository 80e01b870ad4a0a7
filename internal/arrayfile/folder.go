package arrayfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/safefile"
)

// Many reports whether spec is a folder or a glob. A file that exists is
// neither, whatever its name.
func Many(spec string) bool {
	path, _ := Split(spec)
	if info, err := os.Stat(path); err == nil {
		return info.IsDir()
	}
	return strings.ContainsAny(spec[len(filepath.VolumeName(spec)):], "*?[")
}

// Shaped reports whether spec has signals with a shape of their own: it is a
// folder, a glob, a picture, a recording or a 3-D array.
func Shaped(spec string) bool {
	if Many(spec) {
		return true
	}
	header, err := Peek(spec)
	return err == nil && (header.Medium != Numbers || len(header.Shape.Squeezed()) > 2)
}

// Header is what the start of a file tells.
type Header struct {
	Medium Medium
	Shape  array.Shape // of an array; nil for text, pictures and recordings
}

// Peek reads no more of a file than its header.
func Peek(spec string) (Header, error) {
	return use(spec, nil, func(in *input) (Header, error) {
		switch in.format {
		case textFormat:
			return Header{}, nil
		case mediaFormat:
			return Header{Medium: in.media.Medium()}, nil
		case npyFormat:
			h, err := npy.ReadHeader(in.content())
			return Header{Shape: h.Shape}, err
		}
		node, err := in.find()
		return Header{Shape: node.Shape}, err
	})
}

// List returns the files of a folder or glob that hold signals, in the order of
// their names. Hidden files are passed over, and other strays with a note. Any
// other spec gives itself.
func List(spec string, note func(string)) ([]string, error) {
	if !Many(spec) {
		return []string{spec}, nil
	}
	paths, err := expand(spec)
	if err != nil {
		return nil, fault.Inputf("%s: %w", spec, err)
	}
	kinds := make([]fileKind, len(paths))
	for i, path := range paths {
		kinds[i] = kindOf(path)
	}
	// Beside pictures and recordings, an array or a table is a kernel or a list of labels.
	best := arrayFile
	for _, kind := range kinds {
		best = max(best, kind)
	}
	var files, strays []string
	for i, path := range paths {
		if kinds[i] == best {
			files = append(files, path)
		} else {
			strays = append(strays, printable(filepath.Base(path)))
		}
	}
	switch {
	case len(paths) == 0:
		return nil, fault.Inputf("%s: there are no files there; check the path", spec)
	case len(files) == 0:
		return nil, fault.Inputf("%s: there are no pictures, recordings or arrays there, only %s; for the files of inner folders, use a glob such as DIR/*/*.png", spec, some(strays))
	case len(strays) > 0:
		prefixed(spec, note)("skipped " + some(strays))
	}
	return files, nil
}

func expand(spec string) ([]string, error) {
	var paths []string
	if info, err := os.Stat(spec); err == nil && info.IsDir() {
		entries, err := os.ReadDir(spec)
		if err != nil {
			return nil, safefile.Cause(err)
		}
		for _, entry := range entries {
			paths = append(paths, filepath.Join(spec, entry.Name()))
		}
	} else if paths, err = filepath.Glob(spec); err != nil {
		return nil, errors.New("no such file, and not a pattern either; check its brackets")
	}
	slices.Sort(paths)
	return slices.DeleteFunc(paths, func(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }), nil
}

type fileKind int

const (
	strayFile fileKind = iota
	arrayFile
	mediaFile
)

// kindOf goes by content, and else by name: a damaged picture is an error to
// report, not a stray. Text is a stray unless it starts with numbers.
func kindOf(path string) fileKind {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return strayFile
	}
	kind, err := use(path, nil, func(in *input) (fileKind, error) {
		switch ext := extension(path); {
		case in.format == mediaFormat:
			return mediaFile, nil
		case in.format == npyFormat, in.format == matFormat, in.format == hdf5Format, in.format == npzFormat && ext == ".npz":
			return arrayFile, nil
		case in.format == textFormat && isArrayName(path) && in.holdsNumbers():
			return arrayFile, nil
		}
		return strayFile, nil
	})
	switch ext := extension(path); {
	case kind != strayFile:
		return kind
	case MediumOf(path) != Numbers, ext == ".jpg", ext == ".jpeg":
		return mediaFile
	case err != nil && isArrayName(path) && extensions[ext].format != textFormat:
		return arrayFile
	}
	return strayFile
}

// holdsNumbers reports whether text is mostly digits, as a table is and prose is not.
func (in *input) holdsNumbers() bool {
	start := make([]byte, min(in.size, 1<<16))
	n, _ := in.file.ReadAt(start, 0)
	digits, letters := 0, 0
	for _, b := range start[:n] {
		if '0' <= b && b <= '9' {
			digits++
		} else if b |= ' '; 'a' <= b && b <= 'z' && b != 'n' && b != 'a' { // NaN is a number here
			letters++
		}
	}
	return digits > letters
}

func some(names []string) string {
	const most = 5
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// ReadAll reads the signals of every file that List gives, in that order.
func ReadAll(ctx context.Context, spec string, note func(string)) ([]Signal, error) {
	files, err := List(spec, note)
	if err != nil {
		return nil, err
	}
	stacks, errs, notes := make([]Stack, len(files)), make([]error, len(files)), make([][]string, len(files))
	err = parallel.For(ctx, len(files), func(_, i int) {
		stacks[i], errs[i] = ReadShaped(files[i], func(s string) { notes[i] = append(notes[i], s) })
	})
	if err := cmp.Or(err, cmp.Or(errs...)); err != nil {
		return nil, err
	}
	var signals []Signal
	for i, stack := range stacks {
		for _, line := range notes[i] {
			if note != nil {
				note(line)
			}
		}
		signals = append(signals, stack.Signals...)
	}
	return signals, nil
}
