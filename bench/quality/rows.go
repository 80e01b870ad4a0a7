package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/rundir"
)

// row is one problem, or a few that belong together.
type row struct {
	name, title string
	measure     func(context.Context, *bench, row) error
	config      []string
	published   string
}

const (
	photographs = "signals.file=DATA/images/train400"
	bsd68       = "evaluation.signals=DATA/images/bsd68"
	set12       = "evaluation.signals=DATA/images/set12"
	shake       = "operator.kernel=DATA/images/levin1.npy"
	identity    = "operator.kind=identity"
	noiseless   = "noise.sigma=0"
	at40dB      = "noise.snr_db=40"

	publishedAt25 = "BM3D 28.57, TNRD 28.92, DnCNN 29.23"
	syntheticRow  = "synthetic"
	aloneRow      = "alone"
)

// at25 is noise of 25 on the scale of 0 to 255.
var at25 = fmt.Sprint("noise.sigma=", 25.0/255)

var table = []row{
	{"ecg", "ECG, 64×256", plain,
		[]string{"operator.file=DATA/ecg/windows.npz:H", "signals.file=DATA/ecg/windows.npz:train", "evaluation.signals=DATA/ecg/windows.npz:test", at40dB}, ""},
	{"speech", "Speech, 102×256", speech, []string{"operator.m=102", fmt.Sprint("operator.n=", speechWindow), at40dB}, ""},
	{"patches", "16×16 patches, 77×256", patches,
		[]string{"operator.m=77", photographs, fmt.Sprintf("signals.shape=[%d, %d]", patchSide, patchSide), at40dB}, ""},
	{"denoise", "Denoising bsd68, σ = 25", plain, []string{identity, photographs, bsd68, at25}, publishedAt25},
	{"denoise-range", "Denoising bsd68, one model", threeLevels,
		[]string{identity, photographs, bsd68, fmt.Sprintf("noise.sigma=[%v, %v]", 15.0/255, 50.0/255)}, ""},
	{"dead-leaves", "Denoising bsd68, σ = 25, from dead leaves", plain, []string{identity, "signals.kind=dead-leaves", bsd68, at25}, publishedAt25},
	{"deblur-circular", "Deblurring set12, circular", plain, []string{shake, "operator.mode=circular", photographs, set12, "noise.sigma=0.01"}, ""},
	{"deblur-open", "Deblurring set12, open", plain, []string{shake, photographs, set12, "noise.sigma=0.01"}, ""},
	{"inpaint", "20% of the pixels of set12", plain, []string{"operator.kind=mask", "operator.rate=0.2", photographs, set12, noiseless}, ""},
	{"blocks", "33×33 blocks of set11 at 25%", plain,
		[]string{"operator.file=DATA/images/phi_0_25_1089.mat", photographs, "evaluation.signals=DATA/images/set11", noiseless}, "ISTA-Net+ 32.44"},
	{"mri", "20% radial MRI, chest to brain", plain,
		[]string{"operator.kind=fourier", "operator.mask=DATA/mri/mask_20.mat", "signals.file=DATA/mri/chest", "evaluation.signals=DATA/mri/brain", noiseless},
		"ISTA-Net+ 38.70, trained on brains"},
	{"noisy", "Denoising bsd68, σ = 25, from noisy copies", noisyCopies, []string{identity, bsd68}, publishedAt25},
	{"one-image", "", oneImage, []string{identity, photographs, at25}, ""},
	{aloneRow, "", measurementsAlone, nil, ""},
	{syntheticRow, "", synthetic, []string{at40dB}, ""},
}

func plain(ctx context.Context, b *bench, r row) error {
	t, err := b.train(ctx, r.name, r.config...)
	if err == nil {
		b.print(r.title, t, t.Methods, r.published)
	}
	return err
}

// threeLevels scores a model for a range of noise at its ends, and at σ = 25.
func threeLevels(ctx context.Context, b *bench, r row) error {
	t, err := b.train(ctx, r.name, r.config...)
	if err != nil {
		return err
	}
	if len(t.Levels) == 0 {
		return errors.New("this row needs its own range as noise.sigma")
	}
	between, err := b.runner().Score(ctx, t.Folder, []string{at25}, rundir.Destination{})
	if err != nil {
		return err
	}
	b.print(r.title+", σ = 15", t, t.Levels[0].Methods, "BM3D 31.07")
	b.print(r.title+", σ = 25", t, between.Methods, publishedAt25)
	b.print(r.title+", σ = 50", t, t.Levels[len(t.Levels)-1].Methods, "BM3D 25.62")
	return nil
}

const speechWindow = 256

// speech scales each clip to an RMS of 1, and scores window by window, so that
// quiet sounds count as much as loud ones.
func speech(ctx context.Context, b *bench, r row) error {
	training, err := unitClips(ctx, filepath.Join(b.data, "speech", "train"))
	if err != nil {
		return err
	}
	test, err := unitClips(ctx, filepath.Join(b.data, "speech", "test"))
	if err != nil {
		return err
	}
	var lastClip string
	for i, clip := range training {
		if lastClip, err = b.saveRows(fmt.Sprintf("speech/%04d.npy", i), [][]float64{clip}); err != nil {
			return err
		}
	}
	var windows [][]float64
	for _, clip := range test {
		windows = slices.AppendSeq(windows, slices.Chunk(clip[:len(clip)/speechWindow*speechWindow], speechWindow))
	}
	path, err := b.saveRows("speech-test.npy", windows)
	if err != nil {
		return err
	}
	r.config = slices.Concat(r.config, []string{"signals.file=" + filepath.Dir(lastClip), "evaluation.signals=" + path})
	return plain(ctx, b, r)
}

func unitClips(ctx context.Context, dir string) (clips [][]float64, err error) {
	recordings, err := arrayfile.ReadAll(ctx, dir, nil)
	for _, s := range recordings {
		clip := s.Channels[0]
		floats.Scale(math.Sqrt(float64(len(clip)))/floats.Norm(clip, 2), clip)
		clips = append(clips, clip)
	}
	return clips, err
}

const patchSide = 16

// patches scores each patch of set12 by itself.
func patches(ctx context.Context, b *bench, r row) error {
	images, err := arrayfile.ReadAll(ctx, filepath.Join(b.data, "images", "set12"), nil)
	if err != nil {
		return err
	}
	var all [][]float64
	for _, s := range images {
		image := mat.NewDense(s.Rows, s.Cols, s.Grey())
		for top := 0; top+patchSide <= s.Rows; top += patchSide {
			for left := 0; left+patchSide <= s.Cols; left += patchSide {
				all = append(all, mat.DenseCopyOf(image.Slice(top, top+patchSide, left, left+patchSide)).RawMatrix().Data)
			}
		}
	}
	path, err := b.saveRows("patches-test.npy", all)
	if err != nil {
		return err
	}
	t, err := b.train(ctx, r.name, slices.Concat(r.config, []string{"evaluation.signals=" + path})...)
	if t.bySNR = true; err == nil {
		b.print(r.title, t, t.Methods, r.published)
	}
	return err
}
