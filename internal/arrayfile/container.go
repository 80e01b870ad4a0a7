package arrayfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/matfile"
	"github.com/splista/splista/internal/arrayfile/npz"
)

var errNoArrays = errors.New("the file holds no arrays")

// container is a file of named arrays.
type container interface {
	Members() []array.Member
	Read(i int) (Array, error)
}

func (in *input) container() (container, error) {
	if in.format == matFormat {
		return matfile.Open(in.file, in.size)
	}
	return npz.Open(in.file, in.size)
}

// others lists the arrays of a file besides the one that spec names, as far as
// they can be read.
func others(spec string) []array.Member {
	in, err := open(spec, nil)
	if err != nil {
		return nil
	}
	defer in.file.Close() //nolint:errcheck // only read
	c, err := in.container()
	if err != nil {
		return nil
	}
	return slices.DeleteFunc(c.Members(), func(m array.Member) bool { return m.Name == in.name })
}

// pick reads the array that was named or, with no name, the only numeric one.
func (in *input) pick(c container) (Array, error) {
	members := c.Members()
	if len(members) == 0 {
		return Array{}, errNoArrays
	}
	if isSciPySparse(members) {
		return Array{}, errors.New("a SciPy sparse matrix; save it dense, with numpy.save(name, H.toarray())")
	}
	var fitting []int
	var skipped []array.Member
	for i, m := range members {
		if in.name == "" && (m.NotData == "" || len(members) == 1) || in.name != "" && m.Name == in.name {
			fitting = append(fitting, i)
		} else {
			skipped = append(skipped, m)
		}
	}
	switch {
	case len(fitting) == 0 && in.name == "":
		return Array{}, fmt.Errorf("the file holds no numeric array, only %s", list(members))
	case len(fitting) == 0:
		return Array{}, fmt.Errorf("there is no array %q; the file holds %s", in.name, list(members))
	case len(fitting) > 1 && in.name == "":
		return Array{}, fmt.Errorf("the file holds several arrays: %s; name one, as in %s:%s",
			list(members), in.file.Name(), printable(members[fitting[0]].Name))
	case len(fitting) > 1:
		return Array{}, fmt.Errorf("the file holds %d arrays named %q; save it again with one", len(fitting), in.name)
	case in.name == "" && len(skipped) > 0:
		in.note(fmt.Sprintf("read %s and skipped %s", printable(members[fitting[0]].Name), list(skipped)))
	}
	return c.Read(fitting[0])
}

// isSciPySparse recognizes the parts that scipy.sparse.save_npz writes, none of
// which means anything alone.
func isSciPySparse(members []array.Member) bool {
	has := func(name, notData string) bool {
		return slices.ContainsFunc(members, func(m array.Member) bool { return m.Name == name && m.NotData == notData })
	}
	return has("format", "text") && has("shape", "") && has("data", "") && (has("indptr", "") || has("row", "") || has("offsets", ""))
}

func list(members []array.Member) string {
	const most = 20
	var items []string
	for _, m := range members[:min(len(members), most)] {
		what := m.NotData
		if what == "" {
			what = m.Shape.String()
		}
		items = append(items, fmt.Sprintf("%s (%s)", printable(m.Name), what))
	}
	if len(members) > most {
		items = append(items, fmt.Sprintf("and %d more", len(members)-most))
	}
	return strings.Join(items, ", ")
}

// printable keeps a file's own text from breaking or steering a terminal.
func printable(name string) string {
	if len(name) > 100 || strconv.Quote(name) != `"`+name+`"` {
		return fmt.Sprintf("%.100q", name)
	}
	return name
}
