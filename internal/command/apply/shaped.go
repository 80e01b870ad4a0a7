package apply

import (
	"context"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/linop"
)

// shaped recovers the pictures, recordings or stack of images in a file.
func (r *runner) shaped(ctx context.Context, y, out string) (string, error) {
	stack, err := arrayfile.Allow{Gaps: r.takesGaps()}.ReadShaped(y, r.Note)
	if err != nil {
		return "", err
	}
	measured, _ := linop.MeasuredShape(r.restorer.Operator())
	if s := stack.Signals[0]; len(stack.Signals) == 1 && s.Medium == arrayfile.Numbers && s.Cols == measured.Len() {
		r.Note(fmt.Sprintf("%s: taking this %d×%d array for one image; if each row is a flattened image of %v, add --layout rows", y, s.Rows, s.Cols, measured))
	}
	return r.recover(ctx, stack, y, out, r.level)
}

// recover restores the signals that were read from y, at the noise that level
// gives for them, and writes them.
func (r *runner) recover(ctx context.Context, stack arrayfile.Stack, y, out string, level func(context.Context, string, []arrayfile.Signal) (float64, error)) (string, error) {
	if err := stack.Check(out); err != nil {
		return "", err
	}
	sigma, err := level(ctx, y, stack.Signals)
	if err != nil {
		return "", err
	}
	check := r.watch(y, stack.Signals[0].Medium)
	if err := r.restorer.Signals(ctx, stack.Signals, sigma, r.Progress); err != nil {
		return "", about(y, err)
	}
	check.report()
	r.checkClipping(stack.Signals, out)
	if err := arrayfile.WriteShaped(out, stack); err != nil {
		return "", err
	}
	return out + ": " + summarize(stack.Signals), nil
}

// checkClipping says when out cannot hold the values. A picture's edges overshoot
// black and white a little as a matter of course.
func (r *runner) checkClipping(signals []arrayfile.Signal, out string) {
	outside := func(low, high float64) (count, total int) {
		for _, s := range signals {
			for _, channel := range s.Channels {
				for _, v := range channel {
					if v < low || v > high {
						count++
					}
				}
				total += len(channel)
			}
		}
		return count, total
	}
	switch s := signals[0]; {
	case arrayfile.MediumOf(out) == arrayfile.Picture && s.Medium == arrayfile.Numbers:
		if n, total := outside(-0.25, 1.25); n > total/50 {
			r.Warn(fmt.Sprintf("warning: %s holds values from 0 to 1, and %.0f%% of the result lies well outside them; write a .npy file to keep it.", out, 100*float64(n)/float64(total)))
		}
	case arrayfile.MediumOf(out) == arrayfile.Sound && !s.Float:
		if n, _ := outside(-1, 1); n > 0 {
			r.Note(fmt.Sprintf("%s: clipped %s to the range from −1 to 1; a .npy file would keep them", out, count(n, "sample")))
		}
	}
}

func summarize(signals []arrayfile.Signal) string {
	s, n := signals[0], len(signals)
	switch {
	case s.Medium == arrayfile.Sound:
		return fmt.Sprintf("%s of %d samples at %d Hz", count(len(s.Channels), "channel"), s.Cols, s.Rate)
	case slices.ContainsFunc(signals, func(t arrayfile.Signal) bool { return t.Rows != s.Rows || t.Cols != s.Cols }):
		return count(n, "image")
	case s.Rows == 1:
		return fmt.Sprintf("%s of length %d", count(n, "signal"), s.Cols)
	case s.Colour():
		return fmt.Sprintf("%s of %d×%d", count(n, "colour image"), s.Rows, s.Cols)
	}
	return fmt.Sprintf("%s of %d×%d", count(n, "image"), s.Rows, s.Cols)
}
