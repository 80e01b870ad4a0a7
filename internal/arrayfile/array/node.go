package array

import "fmt"

// What a Node with parts is, as its NotData says. The parts of a Cell and of a
// StructArray have no names, and come column by column.
const (
	Group       = "group"
	Struct      = "struct"
	StructArray = "struct array"
	Cell        = "cell array"
)

// MaxDepth is how deep groups, structs and cells may lie in each other.
const MaxDepth = 32

// The errors for the limits on a file's tree.
var (
	ErrTooMany = fmt.Errorf("it holds more arrays than the limit of %d", MaxMembers)
	ErrTooDeep = fmt.Errorf("its parts lie more than %d deep in each other", MaxDepth)
)

// Node is something in a container, not yet read. A function is nil where it
// does not apply.
type Node struct {
	Member
	Read       func() (Array, error)   // makes a sparse matrix dense
	ReadSparse func() (*Sparse, error) // of a sparse matrix
	Parts      func() ([]Node, error)  // of a group, struct or cell
}

// Refused returns a node whose reading fails with err.
func Refused(m Member, err error) Node {
	return Node{Member: m, Read: func() (Array, error) { return Array{}, err }}
}
