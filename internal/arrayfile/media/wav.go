package media

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/splista/splista/internal/arrayfile/array"
)

// The codes of WAV's sample formats.
const (
	wavPCM        = 1
	wavFloat      = 3
	wavExtensible = 0xfffe // the true code starts a GUID, further on
)

var le = binary.LittleEndian

func readWAV(file *io.SectionReader) (Signal, error) {
	format, data, err := wavChunks(file)
	if err != nil {
		return Signal{}, err
	}
	encoding, channels, err := wavFormat(format)
	if err != nil {
		return Signal{}, err
	}
	frames := int(min(data.Size()/int64(channels*encoding.Bits/8), math.MaxInt32))
	if err := checkSamples(1, frames, channels); err != nil {
		return Signal{}, err
	}
	if _, at, size := data.Outer(); at+size > file.Size() {
		return Signal{}, array.ErrCutShort
	}
	s := Signal{Rows: 1, Cols: frames, Channels: make([][]float64, channels), Encoding: encoding}
	for k := range s.Channels {
		s.Channels[k] = make([]float64, frames)
	}
	number, zero, full := encoding.wavNumber()
	i, k := 0, 0
	return s, number.Each(data, frames*channels, func(v float64) {
		s.Channels[k][i] = (v - zero) / full
		if k++; k == channels {
			i, k = i+1, 0
		}
	})
}

// wavChunks finds the two chunks that matter, in either order.
func wavChunks(file *io.SectionReader) (format, data *io.SectionReader, err error) {
	var start [8]byte
	for at := int64(12); format == nil || data == nil; {
		if _, err := file.ReadAt(start[:], at); err != nil {
			return nil, nil, array.Damaged(err)
		}
		at += int64(len(start))
		size := int64(le.Uint32(start[4:]))
		switch string(start[:4]) {
		case "fmt ":
			format = io.NewSectionReader(file, at, size)
		case "data":
			// Programs that write to a pipe cannot go back to fill in the size.
			if rest := file.Size() - at; size > rest && streamed(size) || size == 0 {
				size = rest
			}
			data = io.NewSectionReader(file, at, size)
		}
		at += size
		// A chunk of odd size is followed by a zero, which some programs omit.
		if _, err := file.ReadAt(start[:1], at); size%2 == 1 && err == nil && start[0] < 'A' {
			at++
		}
	}
	return format, data, nil
}

// streamed recognizes the sizes that stand for "until the end": 2³¹ or 2³², or just under.
func streamed(size int64) bool { return -size&(1<<31-1) <= 1<<16 }

func wavFormat(chunk *io.SectionReader) (e Encoding, channels int, err error) {
	var b [26]byte
	if n, _ := chunk.ReadAt(b[:], 0); n < 16 {
		return e, 0, array.ErrCutShort
	}
	code, channels := le.Uint16(b[:]), int(le.Uint16(b[2:]))
	e = Encoding{Medium: Sound, Rate: int(le.Uint32(b[4:]))}
	if code == wavExtensible {
		e.Speakers, code = le.Uint32(b[20:]), le.Uint16(b[24:])
	}
	if code != wavPCM && code != wavFloat {
		return e, 0, fmt.Errorf("this WAV file is compressed (format %#x), which is not read; save it as PCM", code)
	}
	// Samples of 12 or 20 bits fill their bytes from the top.
	frame := int(le.Uint16(b[12:]))
	e.Bits, e.Float = 8*(frame/max(channels, 1)), code == wavFloat
	if channels == 0 || frame%channels != 0 || e.Rate <= 0 || e.Bits == 0 || e.Float && e.Bits != 32 && e.Bits != 64 || !e.Float && e.Bits > 32 {
		return e, 0, array.Damaged(errors.New("its sample format makes no sense"))
	}
	return e, channels, nil
}

// wavNumber returns how a sample is stored, and what stands for 0 and for 1 more.
func (e Encoding) wavNumber() (n array.Number, zero, full float64) {
	switch {
	case e.Float:
		return array.Number{Class: array.Float, Size: e.Bits / 8}, 0, 1
	case e.Bits == 8:
		return array.Number{Class: array.Uint, Size: 1}, 128, 128
	}
	return array.Number{Class: array.Int, Size: e.Bits / 8}, 0, math.Ldexp(1, e.Bits-1)
}

func writeWAV(w io.Writer, s Signal) error {
	s.Bits = 8 * s.sampleBytes(WAV)
	number, zero, full := s.wavNumber()
	bytes := s.Cols * len(s.Channels) * number.Size
	b := s.wavHeader(bytes)
	for i := range s.Cols {
		for _, channel := range s.Channels {
			var bits uint64
			switch v := channel[i]; {
			case !s.Float:
				bits = uint64(int64(zero + min(max(math.RoundToEven(v*full), -full), full-1)))
			case s.Bits == 32:
				bits = uint64(math.Float32bits(float32(min(max(v, -math.MaxFloat32), math.MaxFloat32))))
			default:
				bits = math.Float64bits(v)
			}
			b = le.AppendUint64(b, bits)[:len(b)+number.Size]
		}
		if len(b) >= 1<<16 {
			if _, err := w.Write(b); err != nil {
				return err
			}
			b = b[:0]
		}
	}
	_, err := w.Write(append(b, make([]byte, bytes%2)...))
	return err
}

// wavHeader returns all that precedes so many bytes of samples. It is the plain
// header, which more programs read, unless there are speakers to name.
func (s Signal) wavHeader(bytes int) []byte {
	code, frame := uint16(wavPCM), len(s.Channels)*s.Bits/8
	if s.Float {
		code = wavFloat
	}
	format := le.AppendUint16(le.AppendUint16(nil, code), uint16(len(s.Channels)))
	format = le.AppendUint32(le.AppendUint32(format, uint32(s.Rate)), uint32(s.Rate*frame))
	format = le.AppendUint16(le.AppendUint16(format, uint16(frame)), uint16(s.Bits))
	switch {
	case s.Speakers != 0:
		le.PutUint16(format, wavExtensible)
		format = le.AppendUint32(le.AppendUint16(le.AppendUint16(format, 22), uint16(s.Bits)), s.Speakers)
		format = append(le.AppendUint16(format, code), "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"...)
	case s.Float:
		format = le.AppendUint16(format, 0)
	}
	b := append(le.AppendUint32([]byte("RIFF\x00\x00\x00\x00WAVEfmt "), uint32(len(format))), format...)
	if s.Float {
		b = le.AppendUint32(append(b, "fact\x04\x00\x00\x00"...), uint32(s.Cols))
	}
	b = le.AppendUint32(append(b, "data"...), uint32(bytes))
	le.PutUint32(b[4:], uint32(len(b)-8+bytes+bytes%2))
	return b
}
