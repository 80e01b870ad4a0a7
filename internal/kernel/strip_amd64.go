//go:build !purego

package kernel

var avx512Strips32 = &stripKernels{
	radix:      [9]stageFunc{2: avx512Radix2F32, 3: avx512Radix3F32, 4: avx512Radix4F32, 5: avx512Radix5F32, 8: avx512Radix8F32},
	odd:        avx512RadixOddF32,
	multiply:   avx512MultiplyStripsF32,
	untangle:   avx512UntangleF32,
	transpose:  avx512TransposeTilesF32,
	copyNarrow: avx512CopyNarrowF32,
}

var avx512Strips64 = &stripKernels{
	radix:      [9]stageFunc{2: avx512Radix2F64, 3: avx512Radix3F64, 4: avx512Radix4F64, 5: avx512Radix5F64, 8: avx512Radix8F64},
	odd:        avx512RadixOddF64,
	multiply:   avx512MultiplyStripsF64,
	untangle:   avx512UntangleF64,
	transpose:  avx512TransposeTilesF64,
	copyNarrow: avx512CopyNarrowF64,
}

var avx2Strips32 = &stripKernels{
	radix:      [9]stageFunc{2: avx2Radix2F32, 3: avx2Radix3F32, 4: avx2Radix4F32, 5: avx2Radix5F32, 8: avx2Radix8F32},
	odd:        avx2RadixOddF32,
	multiply:   avx2MultiplyStripsF32,
	untangle:   avx2UntangleF32,
	transpose:  avx2TransposeTilesF32,
	copyNarrow: avx2CopyNarrowF32,
}

var avx2Strips64 = &stripKernels{
	radix:      [9]stageFunc{2: avx2Radix2F64, 3: avx2Radix3F64, 4: avx2Radix4F64, 5: avx2Radix5F64, 8: avx2Radix8F64},
	odd:        avx2RadixOddF64,
	multiply:   avx2MultiplyStripsF64,
	untangle:   avx2UntangleF64,
	transpose:  avx2TransposeTilesF64,
	copyNarrow: avx2CopyNarrowF64,
}
