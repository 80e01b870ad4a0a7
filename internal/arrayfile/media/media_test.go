package media_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/jpeg"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/arrayfile/media"
)

var le = binary.LittleEndian

// noise returns a picture whose samples its depth holds exactly.
func noise(rows, cols, channels, bits int, alpha bool) media.Signal {
	rng, top := rand.New(rand.NewPCG(1, 2)), 1<<bits-1
	s := media.Signal{Rows: rows, Cols: cols, Channels: make([][]float64, channels), Encoding: media.Encoding{Medium: media.Picture, Bits: bits}}
	for range rows * cols {
		for k := range s.Channels {
			s.Channels[k] = append(s.Channels[k], float64(rng.IntN(top+1))/float64(top))
		}
		if alpha {
			s.Alpha = append(s.Alpha, uint16(rng.IntN(top+1)*(math.MaxUint16/top)))
		}
	}
	return s
}

func encode(t testing.TB, f media.Format, signals ...media.Signal) []byte {
	t.Helper()
	var b bytes.Buffer
	require.NoError(t, f.Check(signals))
	require.NoError(t, f.Write(&b, signals))
	return b.Bytes()
}

func decode(content []byte) ([]media.Signal, error) {
	return media.Detect(content).Read(bytes.NewReader(content), int64(len(content)))
}

func TestPicturesReadBackExactly(t *testing.T) {
	var pages []media.Signal
	for i := range 8 {
		pages = append(pages, noise(3+i, 5, 1+2*(i&1), 8+4*(i&2), i&4 > 0))
	}
	got, err := decode(encode(t, media.TIFF, pages...))
	require.NoError(t, err)
	assert.Equal(t, pages, got)
	for _, s := range append(pages, noise(600, 999, 1, 8, false)) { // which is several bands
		got, err := decode(encode(t, media.PNG, s))
		require.NoError(t, err)
		assert.True(t, assert.ObjectsAreEqual([]media.Signal{s}, got), s.Rows)
	}
}

func TestPlanesAreOrthonormalAndGreyHasNoChroma(t *testing.T) {
	s := noise(1, 3, 3, 8, false)
	s.Channels = [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	s.ToPlanes()
	for i, plane := range s.Channels {
		assert.InDelta(t, []float64{media.LumaGain, 0, 0}[i], floats.Sum(plane), 1e-15)
		for j, other := range s.Channels[:i+1] {
			assert.InDelta(t, map[bool]float64{true: 1}[i == j], floats.Dot(plane, other), 1e-15)
		}
	}
	s.FromPlanes()
	assert.InDeltaSlice(t, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}, slices.Concat(s.Channels...), 1e-15)
}

func chunk(name, content string) string {
	return name + string(le.AppendUint32(nil, uint32(len(content)))) + content
}

func wavFormat(code, channels, bytes uint16, rest string) string {
	b, _ := binary.Append(nil, le, []uint16{code, channels, 8000, 0, 0, 0, channels * bytes, 8 * bytes})
	return chunk("fmt ", string(b)+rest)
}

const (
	riff       = "RIFF\x00\x00\x00\x00WAVE"
	twoSamples = "\x00\x40\x00\x80" // 0.5 and −1
)

func TestWAVLayouts(t *testing.T) {
	plain, data := wavFormat(1, 1, 2, ""), chunk("data", twoSamples)
	for name, content := range map[string]string{
		"odd chunk":          plain + chunk("LIST", "abc") + "\x00" + data,
		"odd chunk, no pad":  plain + chunk("LIST", "abc") + data,
		"data first":         data + plain,
		"chunk after data":   plain + data + chunk("id3 ", "abcd"),
		"from ffmpeg's pipe": plain + "data\xff\xff\xff\xff" + twoSamples,
		"from sox's pipe":    plain + "data\x00\xf0\xff\x7f" + twoSamples,
		"extensible":         wavFormat(0xfffe, 1, 3, "\x16\x00\x14\x00\x04\x00\x00\x00\x01\x00"+strings.Repeat("\x00", 14)) + chunk("data", "\x00\x00\x40\x00\x00\x80"),
	} {
		got, err := decode([]byte(riff + content))
		require.NoError(t, err, name)
		assert.Equal(t, [][]float64{{0.5, -1}}, got[0].Channels, name)
		again, err := decode(encode(t, media.WAV, got...))
		require.NoError(t, err, name)
		assert.Equal(t, got, again, name)
	}
}

func TestLoudSamplesAreClippedNotWrapped(t *testing.T) {
	s := media.Signal{Rows: 1, Cols: 3, Channels: [][]float64{{1, 1e300, -2}}, Encoding: media.Encoding{Medium: media.Sound, Bits: 8, Rate: 1}}
	got, err := decode(encode(t, media.WAV, s))
	require.NoError(t, err)
	assert.Equal(t, []float64{127.0 / 128, 127.0 / 128, -1}, got[0].Channels[0])
}

func smallJPEG(t testing.TB) []byte {
	t.Helper()
	var b bytes.Buffer
	require.NoError(t, jpeg.Encode(&b, image.NewGray(image.Rect(0, 0, 9, 9)), nil))
	return b.Bytes()
}

func TestFlawsAreNamed(t *testing.T) {
	png, tiff, jpg := encode(t, media.PNG, noise(9, 9, 1, 8, false)), encode(t, media.TIFF, noise(9, 9, 1, 8, false)), smallJPEG(t)
	patched := func(content []byte, at int, with string) []byte {
		content = slices.Clone(content)
		copy(content[at:], with)
		return content
	}
	hugePNG := patched(png, 16, "\x00\x00\x40\x01\x00\x00\x40\x00")
	binary.BigEndian.PutUint32(hugePNG[29:], crc32.ChecksumIEEE(hugePNG[12:29]))
	for _, c := range []struct {
		want    string
		content []byte
	}{
		{"above the limit of 2²⁸", hugePNG},
		{"above the limit of 2²⁸", patched(jpg, bytes.Index(jpg, []byte("\xff\xc0"))+5, "\xf0\x00\xf0\x00")},
		{"above the limit of 2²⁸", patched(tiff, 18, "\x00\x00\x00\x10")},
		{"above the limit of 2²⁸", []byte(riff + wavFormat(1, 1, 1, "") + "data\x01\x00\x00\x10")},
		{"copy or save it again", png[:len(png)-30]},
		{"cut short", tiff[:len(tiff)-30]},
		{"cut short", []byte(riff + wavFormat(1, 1, 2, "") + chunk("data", twoSamples)[:10])},
		{"damaged", patched(png, 60, "junk")},
		{"is not read", patched(tiff, 42, "\x20")},
		{"compressed (format 0x7)", []byte(riff + wavFormat(7, 1, 1, "") + chunk("data", twoSamples))},
		{"makes no sense", []byte(riff + wavFormat(1, 0, 2, "") + chunk("data", twoSamples))},
		{"no samples", []byte(riff + wavFormat(1, 1, 2, "") + chunk("data", ""))},
	} {
		_, err := decode(c.content)
		assert.ErrorContains(t, err, c.want)
	}
}

// fuzz checks that whatever is read has the size of its shape, and can be written.
func fuzz(f *testing.F, from, to media.Format, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if c, _, err := image.DecodeConfig(bytes.NewReader(content)); err == nil && c.Width*c.Height > 1e5 {
			return // large pictures are only slow
		}
		signals, _ := from.Read(bytes.NewReader(content), int64(len(content)))
		for _, s := range signals {
			for _, channel := range s.Channels {
				require.Len(t, channel, s.Rows*s.Cols)
			}
			encode(t, to, s)
		}
	})
}

func FuzzPNG(f *testing.F) {
	fuzz(f, media.PNG, media.TIFF, encode(f, media.PNG, noise(2, 3, 1, 8, true)), encode(f, media.PNG, noise(2, 2, 3, 16, false)))
}

func FuzzTIFF(f *testing.F) {
	fuzz(f, media.TIFF, media.PNG, encode(f, media.TIFF, noise(2, 3, 1, 8, false), noise(2, 2, 3, 16, true)))
}

func FuzzJPEG(f *testing.F) {
	const exif = "\xff\xd8\xff\xe1\x00\x22Exif\x00\x00MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00\x00\x00\x00\x00"
	fuzz(f, media.JPEG, media.TIFF, append([]byte(exif), smallJPEG(f)[2:]...))
}

func FuzzWAV(f *testing.F) {
	fuzz(f, media.WAV, media.WAV, []byte(riff+wavFormat(1, 2, 2, "")+chunk("data", twoSamples)), []byte(riff+chunk("data", twoSamples)+wavFormat(3, 1, 4, "")))
}

func BenchmarkPNG(b *testing.B) {
	s := noise(1000, 1000, 1, 8, false)
	floats.Scale(0.05, s.Channels[0])
	content := encode(b, media.PNG, s)
	b.Run("read", func(b *testing.B) {
		for b.Loop() {
			_, err := decode(content)
			require.NoError(b, err)
		}
	})
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			require.NoError(b, media.PNG.Write(io.Discard, []media.Signal{s}))
		}
	})
}
