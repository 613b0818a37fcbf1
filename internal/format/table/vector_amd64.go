//go:build !purego

package table

import (
	"slices"
	"sync"

	"golang.org/x/sys/cpu"
)

var vectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

func split(line []byte, separator byte, ends []int32) []int32 {
	if !vectors || len(line) < 32 || len(line) > 4096 {
		return splitPortable(line, separator, ends)
	}
	// The vector code writes up to eight entries past the last.
	ends = slices.Grow(ends, len(line)+8)
	ends = ends[:len(ends)+splitAVX2(line, separator, ends[len(ends):cap(ends)])]
	return append(ends, int32(len(line)))
}

// shortForm tells how to read a cell of some length whose whole part has some length.
type shortForm struct {
	// shuffle moves its digits to the end of 16 bytes, behind zeros.
	shuffle [16]byte
	// scale is zero for a form that is not short.
	scale float64
	_     uint64
}

var shortForms = sync.OnceValue(func() *[17][32]shortForm {
	var forms [17][32]shortForm
	for whole := 1; whole <= 7; whole++ {
		for _, decimals := range []int{0, 1, 2, 4, 5, 6, 7, 8} {
			form := &forms[whole+min(decimals, 1)+decimals][whole]
			form.scale = powersOfTen[decimals]
			for i := range form.shuffle {
				digit := i - (16 - whole - decimals)
				if digit >= whole {
					digit++ // past the mark
				}
				form.shuffle[i] = byte(digit) // the top bit of a negative one asks for a zero
			}
		}
	}
	return &forms
})

func (r *row) shortNumbers(values []float64, columns []int, mark byte) int {
	if !vectors {
		return r.shortNumbersPortable(values, columns, mark)
	}
	return shortNumbersAVX2(values[:len(columns)], columns, r.text, r.ends, mark, shortForms())
}

//go:noescape
func splitAVX2(line []byte, separator byte, ends []int32) int

//go:noescape
func shortNumbersAVX2(values []float64, columns []int, text []byte, ends []int32, mark byte, forms *[17][32]shortForm) int
