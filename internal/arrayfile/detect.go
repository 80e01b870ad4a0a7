package arrayfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/hdf5"
	"github.com/splista/splista/internal/arrayfile/matfile"
	"github.com/splista/splista/internal/arrayfile/media"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/arrayfile/npz"
)

type format int

const (
	textFormat format = iota
	npyFormat
	npzFormat
	matFormat
	hdf5Format
	mediaFormat
)

// input is an open file whose format is known.
type input struct {
	file   *os.File
	size   int64
	format format
	media  media.Format // which, if format is mediaFormat
	name   string       // of the array wanted from a container
	found  array.Node   // that array, once it has been looked for
	note   func(string)

	infinities bool // are read, not refused
	gaps       bool // NaN is read, not refused
}

func open(spec string, note func(string)) (*input, error) {
	path, name := Split(spec)
	f, size, err := array.OpenFile(path)
	if err != nil {
		return nil, err
	}
	in := &input{file: f, size: size, name: name, note: prefixed(spec, note)}
	if err := in.detect(extension(path)); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return in, nil
}

// foreign lists formats that users bring and that are not read.
var foreign = []struct{ magic, problem string }{
	{"\x0e\x03\x13\x01", "an HDF4 file, which is not read; save the array with numpy.save"},
	{"Octave-1-", "Octave's own binary format, which is not read; save it with -v7"},
	{"\x1f\x8b", "compressed with gzip; unpack it first"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{"PAR1\x15", "a Parquet file, which is not read; save the array with numpy.save"},
	{"\x80\x02", pickled}, {"\x80\x03", pickled}, {"\x80\x04", pickled}, {"\x80\x05", pickled},
	{"GIF8", otherPicture}, {"II+\x00", otherPicture}, {"MM\x00+", otherPicture},
	{"fLaC", otherSound}, {"OggS", otherSound}, {"ID3\x03", otherSound}, {"ID3\x04", otherSound}, {"RIFX", otherSound},
	{"version https://git-lfs", "a Git LFS pointer, not the data; run git lfs pull"},
}

const (
	pickled      = "a Python pickle, which is never loaded; save the array with numpy.save"
	otherPicture = "a picture in a format that is not read; save it as PNG"
	otherSound   = "a recording in a format that is not read; save it as WAV"
)

func (in *input) detect(ext string) error {
	start, err := io.ReadAll(io.LimitReader(in.content(), matfile.HeaderSize))
	if err != nil {
		return err
	}
	for _, f := range foreign {
		if strings.HasPrefix(string(start), f.magic) {
			return errors.New(f.problem)
		}
	}
	switch in.media = media.Detect(start); {
	case in.media != "":
		in.format = mediaFormat
	case strings.HasPrefix(string(start), npy.Magic):
		in.format = npyFormat
	case strings.HasPrefix(string(start), npz.Magic):
		in.format = npzFormat
	case matfile.Is(start):
		in.format = matFormat
	case hdf5.Is(in.file, in.size):
		in.format = hdf5Format
	case strings.HasPrefix(string(start), "MATLAB ") && ext == ".mat":
		return errors.New("the header of this MAT-file is damaged; copy it again, or save it with -v7")
	case strings.HasPrefix(string(start), "PK\x05\x06"):
		return errNoArrays
	case mediaExtensions[ext] != "" || ext == ".jpg" || ext == ".jpeg":
		return fmt.Errorf("not a PNG, JPEG, TIFF or WAV file, though its name ends in %s; copy or save it again", ext)
	case ext == ".npy" || ext == ".npz":
		return fmt.Errorf("not a NumPy file, though its name ends in %s; save it with numpy.save, or rename it if it is text", ext)
	}
	if in.name != "" && !in.isContainer() {
		return fmt.Errorf("only .npz, .mat and HDF5 files hold named arrays; leave out %q", ":"+in.name)
	}
	return nil
}
