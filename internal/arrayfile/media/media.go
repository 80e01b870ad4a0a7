// Package media reads and writes pictures and recordings: PNG, JPEG and TIFF
// as values from 0 to 1, and WAV as values from −1 to 1.
//
// Pictures are decoded by the standard library and golang.org/x/image, once
// their size has been checked. They are encoded here, because those encoders
// cannot keep every layout (grey with alpha in PNG, colour without alpha and
// several pages in TIFF) and use one core.
package media

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/memory"
)

// Medium is what a signal's file is for.
type Medium int

// The media.
const (
	Numbers Medium = iota // an array, in its own units
	Picture
	Sound
)

// Encoding is how a signal was stored, so that a result can be stored alike.
type Encoding struct {
	Medium   Medium
	Bits     int    // in a sample; 0 is written as 16
	Float    bool   // the samples are floats, not integers
	Rate     int    // samples a second
	Speakers uint32 // WAV's channel mask
}

// Signal is a picture, a recording or an array with a shape. Sample (r, c) of a
// channel is at r*Cols+c, and a 1-D signal has one row.
type Signal struct {
	Source     string // where it was read from, for messages
	Rows, Cols int
	Channels   [][]float64 // grey; red, green and blue; or those of a recording
	Alpha      []uint16    // from 0, transparent, to 65535; nil if there is none
	Encoding
}

// Format is a kind of file.
type Format string

// The formats that are read. All but JPEG are written.
const (
	PNG  Format = "PNG"
	JPEG Format = "JPEG"
	TIFF Format = "TIFF"
	WAV  Format = "WAV"
)

// Detect returns the format of a file that starts so, or "".
func Detect(start []byte) Format {
	has := func(at int, magic string) bool {
		return at < len(start) && strings.HasPrefix(string(start[at:]), magic)
	}
	switch {
	case has(0, pngMagic):
		return PNG
	case has(0, "\xff\xd8\xff"):
		return JPEG
	case has(0, "II*\x00"), has(0, "MM\x00*"):
		return TIFF
	case (has(0, "RIFF") || has(0, "RF64")) && has(8, "WAVE"):
		return WAV
	}
	return ""
}

// Medium returns what the format is for.
func (f Format) Medium() Medium {
	switch f {
	case "":
		return Numbers
	case WAV:
		return Sound
	}
	return Picture
}

// Read reads a file. It gives one signal, or one for each page of a TIFF.
func (f Format) Read(r io.ReaderAt, size int64) ([]Signal, error) {
	read := readWAV
	switch f {
	case TIFF:
		return readTIFF(r, size)
	case PNG:
		read = readPNG
	case JPEG:
		read = readJPEG
	}
	s, err := read(io.NewSectionReader(r, 0, size))
	if err != nil {
		return nil, err
	}
	return []Signal{s}, nil
}

// Check refuses signals that the format cannot hold. It needs their shape,
// number of channels and encoding, but not their samples.
func (f Format) Check(signals []Signal) error {
	if len(signals) != 1 && f != TIFF {
		return fmt.Errorf("a %s file holds one signal, and there are %d; write a .npy, .mat or .tif file", f, len(signals))
	}
	bytes := 0.0
	for _, s := range signals {
		switch {
		case f == WAV && s.Rate == 0:
			return errors.New("a WAV file needs a sample rate, which only a WAV input gives; write a .npy file")
		case f != WAV && (s.Medium == Sound || len(s.Channels) != 1 && len(s.Channels) != 3):
			return fmt.Errorf("a recording cannot be saved as %s; write a .wav or .npy file", f)
		}
		bytes += float64(s.Rows) * float64(s.Cols) * float64(s.samplesInPixel(f)*s.sampleBytes(f))
	}
	if limit := float64(1<<32 - 1<<22); bytes > limit && f != PNG {
		return fmt.Errorf("a %s file holds at most 4 GiB; write a .npy file", f)
	}
	return nil
}

// Write writes signals that have passed Check. Integer samples are rounded, and
// clipped to their range.
func (f Format) Write(w io.Writer, signals []Signal) error {
	switch f {
	case TIFF:
		return writeTIFF(w, signals)
	case WAV:
		return writeWAV(w, signals[0])
	}
	return writePNG(w, signals[0])
}

// checkSamples refuses a header's claim before anything is decoded.
func checkSamples(rows, cols, channels int) error {
	switch samples := (array.Shape{rows, cols, channels}).Len(); {
	case samples <= 0:
		return errors.New("the file holds no samples")
	case samples > array.MaxValues:
		return fmt.Errorf("the header claims %.3g samples, above the limit of 2²⁸ (%.3g); cut it into parts",
			float64(rows)*float64(cols)*float64(channels), float64(array.MaxValues))
	}
	const bytesPerSample = 8 + 2 // as a number, and as it is decoded
	if err := memory.CheckMore(bytesPerSample * float64(rows*cols*channels)); err != nil {
		return fmt.Errorf("reading this too %w; give fewer or smaller files", err)
	}
	return nil
}
