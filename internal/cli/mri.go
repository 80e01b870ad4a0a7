package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/command/mri"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/shrink"
)

type mriCmd struct {
	Out     string   `required:"" placeholder:"FILE" help:"The image: .png, .tif, or an array (.npy, .mat, .csv)."`
	Penalty string   `default:"l1" placeholder:"NAME" help:"The penalty on the gradient's magnitude (default ${default}, total variation)."`
	Sigma   *float64 `placeholder:"V" help:"Standard deviation of the noise in the real and in the imaginary part of a sample. The phantom gets such noise added. Default 0: fit the samples exactly."`
	Lambda  *float64 `placeholder:"V" help:"Threshold of the search, in the image's units. By default it is set from the data."`
	Steps   int      `default:"30000" placeholder:"N" help:"Most ADMM steps (default ${default})."`

	Lines     *int     `group:"Phantom" placeholder:"N" help:"Sample the Shepp-Logan phantom on N radial lines."`
	OffCentre bool     `group:"Phantom" aliases:"off-center" help:"Draw the lines through (−½, −½) instead of DC, which tells more about a real image."`
	Size      *int     `group:"Phantom" placeholder:"N" help:"Pixels a side (default 256)."`
	SNR       *float64 `name:"snr" group:"Phantom" placeholder:"DB" help:"Add noise this far below the measured samples, instead of --sigma."`
	Seed      uint64   `group:"Phantom" default:"1" placeholder:"N" help:"Seed of the noise (default ${default})."`

	KSpace  string `name:"kspace" group:"Your data" placeholder:"FILE" help:"Complex k-space of a real image, as numpy.fft.fft2 gives it."`
	Mask    string `group:"Your data" placeholder:"FILE" help:"1 where the k-space was measured and 0 elsewhere."`
	Shifted bool   `group:"Your data" aliases:"fftshift" help:"The k-space and mask have DC in the middle, as after fftshift."`
	Centred bool   `group:"Your data" aliases:"centered" help:"The k-space is fftshift(fft2(ifftshift(x))), as in fastMRI and BART. Implies --shifted."`
	Norm    string `group:"Your data" enum:"backward,ortho" default:"backward" placeholder:"NAME" help:"The scale of the k-space and of --sigma: backward, as fft2 gives it by default, or ortho, which is divided by √N."`

	Shape shapeFlags `embed:""`
}

func (*mriCmd) Help() string {
	return `The penalties are ` + strings.Join(shrink.Names(), ", ") + `. Their shape flags are taken at λ = 1, and smooth-hard has --b 10 here.

Example:

    splista mri --lines 18 --out tv.png
    splista mri --lines 6 --off-centre --penalty smooth-hard --out six.png
    splista mri --kspace K.npy --mask M.npy --penalty p-shrink --sigma 2 --out image.npy`
}

func (c *mriCmd) Run(ctx context.Context, e *env) error {
	penalty, err := mri.NewPenalty(c.Penalty, c.Shape.shape())
	if err := cmp.Or(c.checkSource(), c.checkNumbers(), err); err != nil {
		return err
	}
	isPicture := arrayfile.MediumOf(c.Out) == arrayfile.Picture
	if err := checkImageOrArray(c.Out, isPicture, ".png or .tif", c.KSpace, c.Mask); err != nil {
		return err
	}
	var scan *mri.Scan
	var truth *mat.Dense
	if c.Lines != nil {
		scan, truth = c.simulate(e)
	} else if scan, err = c.read(e); err != nil {
		return err
	}
	samples, values := scan.Count()
	e.printf("Samples    %d (%.1f%% of the k-space), which fix %d real values\n", samples, 100*float64(samples)/float64(len(scan.Mask)), values)
	if scan.Sigma > 0 {
		e.printf("Noise      σ = %.4g, %.1f dB below the samples\n", scan.Sigma/c.unit(scan), 20*math.Log10(scan.SigmaAt(0)/scan.Sigma))
	}
	result, err := mri.Reconstruct(ctx, scan, mri.Settings{
		Penalty: penalty, Threshold: orZero(c.Lambda), Steps: c.Steps,
		Progress: func(stage string, step, limit int) { e.progress("ADMM", step, limit, stage) },
	})
	if err != nil {
		return err
	}
	c.report(e, result, truth, scan.Sigma > 0)
	if truth == nil && mri.LooksSwapped(result.Image) {
		e.warn("warning: " + mri.SwappedAdvice(c.Centred))
	}
	return c.write(e, result.Image, isPicture)
}

func (c *mriCmd) checkSource() error {
	own := c.KSpace != "" || c.Mask != ""
	switch {
	case own == (c.Lines != nil):
		return fault.Inputf("give either --lines N for the phantom, or --kspace FILE and --mask FILE")
	case own && (c.KSpace == "" || c.Mask == ""):
		return fault.Inputf("--kspace and --mask go together: the mask has 1 where the k-space was measured")
	case own && (c.OffCentre || c.Size != nil || c.SNR != nil):
		return fault.Inputf("--off-centre, --size and --snr apply only to the phantom; give the noise of your data with --sigma")
	case !own && (c.Centred || c.Norm == ortho):
		return fault.Inputf("--centred and --norm apply only to --kspace and --mask")
	case !own && c.Shifted:
		return fault.Inputf("--shifted applies only to --kspace and --mask")
	case c.SNR != nil && c.Sigma != nil:
		return fault.Inputf("--snr and --sigma both set the noise: give one of them")
	}
	return nil
}

func (c *mriCmd) checkNumbers() error {
	const minSize, maxLines, maxSteps, maxSNR = 8, 4 * mri.MaxSide, 10_000_000, 300
	switch {
	case c.Lines != nil && (*c.Lines < 1 || *c.Lines > maxLines):
		return fault.Inputf("--lines is %d, but must be from 1 to %d", *c.Lines, maxLines)
	case c.Size != nil && (*c.Size < minSize || *c.Size > mri.MaxSide):
		return fault.Inputf("--size is %d, but must be from %d to %d", *c.Size, minSize, mri.MaxSide)
	case c.Steps < mri.MinSteps || c.Steps > maxSteps:
		return fault.Inputf("--steps is %d, but must be from %d to %d", c.Steps, mri.MinSteps, maxSteps)
	case !(math.Abs(orZero(c.SNR)) <= maxSNR):
		return fault.Inputf("--snr is %g, but must be within ±%d dB", *c.SNR, maxSNR)
	case orZero(c.Sigma) == 0:
		return checkPositive("--lambda", c.Lambda)
	}
	return cmp.Or(checkPositive("--lambda", c.Lambda), checkPositive("--sigma", c.Sigma))
}

func (c *mriCmd) simulate(e *env) (*mri.Scan, *mat.Dense) {
	size, mask := cmp.Or(orZero(c.Size), 256), "centred"
	if c.OffCentre {
		mask = "off-centre"
	}
	e.printf("Image      %d×%[1]d phantom, %d %s lines\n", size, *c.Lines, mask)
	truth := mri.Phantom(size)
	scan := mri.Simulate(truth, mri.RadialMask(size, *c.Lines, c.OffCentre))
	sigma := orZero(c.Sigma)
	if c.SNR != nil {
		sigma = scan.SigmaAt(*c.SNR)
	}
	scan.AddNoise(sigma, rand.New(rand.NewPCG(c.Seed, 0)))
	return scan, truth
}

func (c *mriCmd) read(e *env) (*mri.Scan, error) {
	kspace, err := arrayfile.ReadComplex(c.KSpace, e.note)
	if err != nil {
		return nil, err
	}
	mask, err := arrayfile.Read(c.Mask, e.note)
	if err != nil {
		return nil, err
	}
	scan, err := mri.NewScan(kspace, mask.Dense(), c.Shifted || c.Centred)
	if err != nil {
		return nil, fmt.Errorf("%s and %s: %w", c.KSpace, c.Mask, err)
	}
	scan.Sigma = orZero(c.Sigma) * c.unit(scan)
	cmplxs.ScaleReal(c.unit(scan), scan.KSpace)
	e.printf("Image      %d×%d, from %s\n", scan.Rows, scan.Cols, c.KSpace)
	for _, doubt := range c.doubts(scan) {
		e.warn("warning: " + doubt)
	}
	if c.Centred {
		scan.Centre()
	}
	return scan, nil
}

const ortho = "ortho"

// unit returns the factor from the user's k-space to that of a scan.
func (c *mriCmd) unit(scan *mri.Scan) float64 {
	if c.Norm == ortho {
		return math.Sqrt(float64(len(scan.Mask)))
	}
	return 1
}

func (c *mriCmd) report(e *env, r *mri.Result, truth *mat.Dense, noisy bool) {
	const exact = 100 // dB
	outcome := "converged"
	if !r.Converged {
		outcome = "still changing slightly"
	}
	e.printf("Penalty    %s, threshold %.3g\n", c.Penalty, r.Threshold)
	e.printf("Steps      %d, %s\n", r.Steps, outcome)
	missed := false
	if truth != nil {
		flat := func(m *mat.Dense) *mat.Dense { return mat.NewDense(1, len(m.RawMatrix().Data), m.RawMatrix().Data) }
		snr, _ := data.SNR(flat(truth), flat(r.Image))
		e.printf("SNR        %.1f dB\n", snr)
		missed = !noisy && snr < exact
	}
	if r.Unresolved {
		e.warn("warning: the image has more edges than the samples can fix, so it is likely wrong.\n" + c.advice())
	} else if missed {
		e.note("the phantom was not recovered exactly.\n" + c.advice())
	}
}

func (c *mriCmd) write(e *env, image *mat.Dense, isPicture bool) error {
	var err error
	if isPicture {
		err = arrayfile.WriteShaped(c.Out, mri.Picture(image))
	} else {
		err = arrayfile.Write(c.Out, arrayfile.Matrix(image))
	}
	if err == nil {
		e.printf("Wrote %s, with values from %.4g to %.4g.\n", c.Out, mat.Min(image), mat.Max(image))
	}
	return err
}
