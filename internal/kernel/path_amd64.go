//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func vectorPaths() []path {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return nil
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ:
		return []path{avx2Path}
	default:
		return []path{avx512Path, avx2Path}
	}
}

var avx512Path = path{
	name:     "avx512",
	strips32: avx512Strips32,
	strips64: avx512Strips64,
	permutes: true,
	mix32:    []mixFunc{avx512Mix1, avx512Mix2, avx512Mix3, avx512Mix4, avx512Mix5, avx512Mix6, avx512Mix7, avx512Mix8},
	outer32:  []outerFunc{avx512Outer1, avx512Outer2, avx512Outer3, avx512Outer4, avx512Outer5, avx512Outer6},
	avx2:     true,
	tiles32: []tile{
		{8, 2, avx512Tile8x2F32}, {8, 1, avx512Tile8x1F32},
		{4, 4, avx512Tile4x4F32}, {4, 2, avx512Tile4x2F32}, {4, 1, avx512Tile4x1F32},
		{2, 4, avx512Tile2x4F32}, {2, 2, avx512Tile2x2F32}, {2, 1, avx512Tile2x1F32},
		{1, 8, avx512Tile1x8F32}, {1, 4, avx512Tile1x4F32}, {1, 2, avx512Tile1x2F32}, {1, 1, avx512Tile1x1F32},
	},
	tiles64: []tile{
		{8, 2, avx512Tile8x2F64}, {8, 1, avx512Tile8x1F64},
		{4, 4, avx512Tile4x4F64}, {4, 2, avx512Tile4x2F64}, {4, 1, avx512Tile4x1F64},
		{2, 4, avx512Tile2x4F64}, {2, 2, avx512Tile2x2F64}, {2, 1, avx512Tile2x1F64},
		{1, 8, avx512Tile1x8F64}, {1, 4, avx512Tile1x4F64}, {1, 2, avx512Tile1x2F64}, {1, 1, avx512Tile1x1F64},
	},
}

var avx2Path = path{
	name:     "avx2",
	strips32: avx2Strips32,
	strips64: avx2Strips64,
	mix32:    []mixFunc{avx2Mix1, avx2Mix2, avx2Mix3, avx2Mix4},
	outer32:  []outerFunc{avx2Outer1, avx2Outer2, avx2Outer3},
	avx2:     true,
	tiles32: []tile{
		{6, 1, avx2Tile6x1F32},
		{4, 1, avx2Tile4x1F32},
		{2, 2, avx2Tile2x2F32}, {2, 1, avx2Tile2x1F32},
		{1, 4, avx2Tile1x4F32}, {1, 2, avx2Tile1x2F32}, {1, 1, avx2Tile1x1F32},
	},
	tiles64: []tile{
		{6, 1, avx2Tile6x1F64},
		{4, 1, avx2Tile4x1F64},
		{2, 2, avx2Tile2x2F64}, {2, 1, avx2Tile2x1F64},
		{1, 4, avx2Tile1x4F64}, {1, 2, avx2Tile1x2F64}, {1, 1, avx2Tile1x1F64},
	},
}
