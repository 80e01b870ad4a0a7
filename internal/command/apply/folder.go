package apply

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

// isFolder reports whether out is a folder, or is spelt as one.
func isFolder(out string) bool {
	info, err := os.Stat(out)
	return err == nil && info.IsDir() || out != "" && os.IsPathSeparator(out[len(out)-1])
}

// planFolder returns the files of Y and where their results go.
func (j Job) planFolder(note func(string)) (inputs, outputs []string, err error) {
	if inputs, err = arrayfile.List(j.Y, note); err != nil {
		return nil, nil, err
	}
	if !isFolder(j.Out) && (j.Out == "" || arrayfile.Writable(j.Out)) {
		return nil, nil, fault.Inputf("%s names a set of files, so --out must name a folder for their results, not %q", j.Y, j.Out)
	}
	outputs = outputNames(inputs, j.Out)
	return inputs, outputs, checkFolder(inputs, outputs, append(j.Keep, j.Mask))
}

// folder writes the result of each file of Y into the folder Out.
func (r *runner) folder(ctx context.Context) (summary string, err error) {
	inputs, outputs, err := r.planFolder(r.Note)
	if err != nil {
		return "", err
	}
	progress := r.Progress
	if len(inputs) > 1 {
		r.Progress = func(int, int) {}
	}
	written := 0
	for i, y := range inputs {
		if len(inputs) > 1 {
			progress(i, len(inputs))
		}
		wrote, err := r.fileInFolder(ctx, y, outputs[i])
		switch {
		case len(inputs) == 1:
			return wrote, err
		case err == nil:
			written++
			summary = fmt.Sprintf("%s to %s", count(written, "file"), r.Out)
		case fault.IsInput(err):
			r.Warn("error: " + err.Error())
		default:
			return summary, err
		}
	}
	if written < len(inputs) {
		return summary, fault.Inputf("%d of the %d files of %s could not be used", len(inputs)-written, len(inputs), r.Y)
	}
	return summary, nil
}

func (r *runner) fileInFolder(ctx context.Context, y, out string) (string, error) {
	const large = 1 << 20 // bytes
	if err := os.MkdirAll(filepath.Dir(out), 0o777); err != nil {
		return "", fault.Inputf("cannot make the folder %s: %w", filepath.Dir(out), safefile.Cause(err))
	}
	if info, err := os.Stat(y); err == nil && info.Size() > large {
		defer runtime.GC() // so that the next file reuses this one's memory
	}
	return r.file(ctx, y, out)
}

// outputNames gives each input's path below the folder that holds them all, but
// in dir, and with an extension that is written. JPEG becomes PNG, which loses
// nothing more. No two names differ only in case.
func outputNames(inputs []string, dir string) []string {
	paths, root := make([]string, len(inputs)), ""
	for i, spec := range inputs {
		path, _ := arrayfile.Split(spec)
		if paths[i], _ = filepath.Abs(path); i == 0 {
			root = filepath.Dir(paths[0])
		}
		for !isBelow(paths[i], root) && root != filepath.Dir(root) {
			root = filepath.Dir(root)
		}
	}
	outputs, taken := make([]string, len(inputs)), map[string]bool{}
	for _, renamed := range []bool{false, true} { // a name that stays has the first claim
		for i, path := range paths {
			name, _ := filepath.Rel(root, path)
			own, ext := filepath.Ext(name), extensionFor(inputs[i], name)
			if renamed != (ext != own) {
				continue
			}
			out := strings.TrimSuffix(name, own) + ext
			for ; taken[strings.ToLower(out)]; name = out {
				out = name + ext
			}
			outputs[i], taken[strings.ToLower(out)] = filepath.Join(dir, out), true
		}
	}
	return outputs
}

func isBelow(path, dir string) bool {
	name, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(name)
}

func extensionFor(spec, name string) string {
	header, err := arrayfile.Peek(spec)
	if arrayfile.Writable(name) && (err != nil || arrayfile.MediumOf(name) == header.Medium) {
		return filepath.Ext(name)
	}
	return map[arrayfile.Medium]string{arrayfile.Numbers: ".npy", arrayfile.Picture: ".png", arrayfile.Sound: ".wav"}[header.Medium]
}

// checkFolder refuses, before any work, outputs that would land among the inputs,
// where one could replace a file that was passed over, or on an input or another
// file to keep by way of a link.
func checkFolder(inputs, outputs, keep []string) error {
	kept := map[int64][]string{} // by size, so that few pairs are compared
	for _, spec := range append(keep, inputs...) {
		path, _ := arrayfile.Split(spec)
		if info, err := os.Stat(path); err == nil {
			kept[info.Size()] = append(kept[info.Size()], path)
		}
	}
	for i, out := range outputs {
		path, _ := arrayfile.Split(inputs[i])
		from, err1 := os.Stat(filepath.Dir(path))
		to, err2 := os.Stat(filepath.Dir(out))
		if errors.Join(err1, err2) == nil && os.SameFile(from, to) {
			return fault.Inputf("%s holds the inputs, which results could overwrite; choose another folder", filepath.Dir(out))
		}
		if info, err := os.Stat(out); err == nil {
			if err := safefile.CheckOutput(out, kept[info.Size()]...); err != nil {
				return err
			}
		}
	}
	return nil
}
