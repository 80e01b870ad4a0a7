package cli

import (
	"fmt"

	"github.com/splista/splista/internal/command/mri"
)

// doubts lists what looks wrong with a user's k-space and mask.
func (c *mriCmd) doubts(scan *mri.Scan) []string {
	const rounding = 1e-5 // of single precision, with a margin
	sigma, relative := scan.Asymmetry()
	asymmetric := relative > rounding && sigma > 2*scan.Sigma
	switch {
	case scan.IsReal() && asymmetric:
		return []string{"the k-space has no imaginary part; give the complex output of fft2, not the image or a magnitude"}
	case scan.MaskLooksWrong():
		return []string{"the k-space is 0 at many places that the mask calls measured; was only one of the two fftshifted or transposed?"}
	case scan.LooksShifted() && c.Centred:
		return []string{"the k-space is strongest at the highest frequencies; if it was not fftshifted, leave out --centred"}
	case scan.LooksShifted() && c.Shifted:
		return []string{"the k-space is strongest at the highest frequencies; if it was not fftshifted, leave out --shifted"}
	case scan.LooksShifted():
		return []string{"the k-space is strongest at the highest frequencies; if it was fftshifted, add --shifted"}
	}
	var doubts []string
	if !scan.Mask[0] {
		doubts = append(doubts, "the mask leaves out DC, so the image's mean is unknown and is set to 0")
	}
	if asymmetric {
		doubts = append(doubts, fmt.Sprintf("opposite samples are not conjugates. If that is noise, give --sigma %.3g; "+
			"if the image is complex, the result will be wrong", sigma/c.unit(scan)))
	}
	return doubts
}

// advice says what to try after a reconstruction that failed.
func (c *mriCmd) advice() string {
	switch {
	case c.Lines == nil:
		return "Try more samples, more --steps, or --penalty l1 if the image is not piecewise constant."
	case !c.OffCentre:
		return "Try --off-centre, whose lines fix about half as many values again, or more --lines."
	}
	return "Try more --lines or --steps, or another --penalty."
}
