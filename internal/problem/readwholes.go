package problem

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/linop"
)

// mostExampleSamples bounds what is kept of a folder of examples. Training sees
// far fewer.
const mostExampleSamples = 1 << 26

// readWholes reads the images or recordings of a file, a folder or a glob.
func (r setReader) readWholes(ctx context.Context, spec string) ([]recording, error) {
	files, err := arrayfile.List(spec, r.note)
	if err != nil {
		return nil, err
	}
	most := math.MaxInt
	if r.partly && len(files) > 1 {
		most = max(mostExampleSamples/len(files), r.rowLength(), 1<<12)
	}
	read := make([]fileOfWholes, len(files))
	if err := parallel.For(ctx, len(files), func(_, i int) { read[i] = r.readFile(files[i], most) }); err != nil {
		return nil, err
	}
	var all []recording
	var notes []string
	trimmed := false
	for _, f := range read {
		if f.err != nil {
			return nil, f.err
		}
		all, notes, trimmed = append(all, f.recordings...), append(notes, f.notes...), trimmed || f.trimmed
	}
	const mostNotes = 5
	for _, line := range notes[:min(len(notes), mostNotes)] {
		r.note(line)
	}
	if len(notes) > mostNotes {
		r.notef("%s: %d more such notes.", spec, len(notes)-mostNotes)
	}
	if trimmed {
		r.notef("%s holds more than training needs, so only the central %d samples of each large file are used.", spec, most)
	}
	return all, checkAlike(all)
}

func checkAlike(all []recording) error {
	first := all[0][0]
	for _, channels := range all {
		if w := channels[0]; (w.Rows == 1) != (first.Rows == 1) {
			return fault.Inputf("%s (%v) and %s (%v) are not both images or both 1-D: name one sort with a glob, such as DIR/*.png", first.name, first.Shape, w.name, w.Shape)
		}
	}
	return nil
}

// fileOfWholes is what came of reading one file.
type fileOfWholes struct {
	recordings []recording
	notes      []string
	trimmed    bool
	err        error
}

// readFile keeps at most the given number of samples of each signal.
func (r setReader) readFile(spec string, most int) (f fileOfWholes) {
	note := func(line string) { f.notes = append(f.notes, line) }
	stack, err := arrayfile.ReadShaped(spec, note)
	if err != nil {
		return fileOfWholes{err: err}
	}
	for _, s := range stack.Signals {
		if r.Alone() && r.examples && s.Colour() {
			f.recordings = append(f.recordings, planesOf(s))
		} else if s.Medium == arrayfile.Numbers && len(stack.Signals) == 1 && len(s.Channels) == 1 {
			f.recordings, f.err = r.unfold(s, note)
		} else {
			f.recordings = append(f.recordings, recordingOf(s))
		}
	}
	for _, channels := range f.recordings {
		for k := range channels {
			if channels[k].identify(); channels[k].Len() > most {
				channels[k], f.trimmed = centre(channels[k], most), true
			}
		}
	}
	return f
}

// recordingOf takes a colour picture as its grey, which is the plane that a
// model is given first when it is applied to colour.
func recordingOf(s arrayfile.Signal) recording {
	w := whole{Shape: linop.Shape{Rows: s.Rows, Cols: s.Cols}, name: s.Source, picture: s.Medium == arrayfile.Picture}
	planes := s.Channels
	if s.Medium != arrayfile.Sound {
		planes = [][]float64{s.Grey()}
	}
	channels := make(recording, len(planes))
	for k := range planes {
		w.samples = planes[k]
		channels[k] = w
	}
	return channels
}

// unfold returns the signals of a vector or matrix. A matrix is one image, unless
// its rows or columns are flattened images, 1-D signals or a few channels.
func (r setReader) unfold(s arrayfile.Signal, note func(string)) ([]recording, error) {
	n, shape := r.rowLength(), r.Config.Signals.Shape
	fits, few := s.Rows == n || s.Cols == n, min(s.Rows, s.Cols) < fewestSignals
	want := arrayfile.Expect{Layout: r.layout}
	switch flat := r.flat || !r.forImages() && (fits || few); {
	case fits && (flat || shape.Rows > 0):
		want.Length = n
	case !flat:
		return []recording{recordingOf(s)}, nil
	case few:
		want = arrayfile.Expect{Length: max(s.Rows, s.Cols), Layout: arrayfile.Auto}
	}
	a := arrayfile.Matrix(mat.NewDense(s.Rows, s.Cols, s.Channels[0]))
	a.Source = s.Source
	x, _, err := arrayfile.Orient(a, want, note)
	if err != nil {
		return nil, err
	}
	if !fits || shape.Rows == 0 {
		shape = rowLength(x)
	}
	signals := make(recording, rows(x))
	for i := range signals {
		signals[i] = whole{Shape: shape, name: s.Source, samples: x.RawRowView(i)}
	}
	if few && !fits {
		return []recording{signals}, nil
	}
	return slices.Collect(slices.Chunk(signals, 1)), nil
}

// centre returns the middle of a signal, with at most the given number of samples.
func centre(w whole, most int) whole {
	height := min(w.Rows, max(int(math.Sqrt(float64(most))), most/w.Cols))
	size := linop.Shape{Rows: height, Cols: min(w.Cols, most/height)}
	return w.part((w.Rows-size.Rows)/2, (w.Cols-size.Cols)/2, size)
}
