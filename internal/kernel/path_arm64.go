//go:build !purego

package kernel

// vectorPaths needs no check, since every arm64 processor has NEON.
func vectorPaths() []path { return []path{neonPath} }

var neonPath = path{
	name: "neon",
	tiles32: []tile{
		{4, 1, neonTile4x1F32},
		{2, 2, neonTile2x2F32}, {2, 1, neonTile2x1F32},
		{1, 2, neonTile1x2F32}, {1, 1, neonTile1x1F32},
	},
	tiles64: []tile{
		{4, 1, neonTile4x1F64},
		{2, 2, neonTile2x2F64}, {2, 1, neonTile2x1F64},
		{1, 2, neonTile1x2F64}, {1, 1, neonTile1x1F64},
	},
}

func neonTile4x1F32(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
func neonTile2x2F32(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
func neonTile2x1F32(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
func neonTile1x2F32(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
func neonTile1x1F32(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
func neonTile4x1F64(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
func neonTile2x2F64(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
func neonTile2x1F64(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
func neonTile1x2F64(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
func neonTile1x1F64(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)
