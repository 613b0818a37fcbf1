package table

import (
	"encoding/binary"
	"math/bits"
)

// ones has a 1 in each byte of a word.
const ones = 0x0101010101010101

// tailOf describes what follows a number's whole part, by its length: nothing, or a mark and decimals.
var tailOf = func() (tails [10]struct {
	scale, shift uint64
	markMask     byte
}) {
	for length := range tails {
		decimals := max(length-1, 0)
		tails[length].scale = uint64(powersOfTen[decimals])
		tails[length].shift = uint64(64 - 8*decimals)
		tails[length].markMask = byte(0xff * min(length, 1))
	}
	return tails
}()

// parseShort reads a cell of up to seven digits and, after the given mark, up to eight decimals. It returns
// their number, or -1 for any other cell. The cell is the first bytes of a window.
//
// In a table of trips zeros and fractions alternate at random, and a loop over digits would spend its time
// on mispredicted branches. This takes each part as one word instead. See BenchmarkReadWideRows.
func parseShort(window *[16]byte, length int, mark byte) (value float64, decimals int) {
	head := binary.LittleEndian.Uint64(window[:]) ^ '0'*ones
	whole := bits.TrailingZeros64(nonDigits(head)|0x80<<(8*uint(length))) >> 3
	rest := length - whole
	if uint(whole-1) >= 7 || uint(rest) >= uint(len(tailOf)) || rest == 1 {
		return 0, -1
	}
	tail := &tailOf[rest]
	fraction := (binary.LittleEndian.Uint64(window[whole+1:]) ^ '0'*ones) << tail.shift
	if nonDigits(fraction)|uint64((window[whole]^mark)&tail.markMask) != 0 {
		return 0, -1
	}
	digits := eightDigits(head<<((64-8*whole)&63))*tail.scale + eightDigits(fraction)
	return float64(int64(digits)) / float64(int64(tail.scale)), int(8 - tail.shift/8)
}

// shortNumbersPortable reads the cells of some columns for as long as they are short, and returns how many it
// read. It leaves those with three decimals, whose mark may part thousands.
func (r *row) shortNumbersPortable(values []float64, columns []int, mark byte) int {
	for i, column := range columns {
		window, length := r.window(column)
		if window == nil {
			return i
		}
		value, decimals := parseShort(window, length, mark)
		if decimals < 0 || decimals == 3 {
			return i
		}
		values[i] = value
	}
	return len(columns)
}

// nonDigits sets the top bit of each byte that is more than 9.
func nonDigits(word uint64) uint64 { return (word&(0x7f*ones) + 0x76*ones | word) & (0x80 * ones) }

// eightDigits returns the number whose digits are a word's bytes, the lowest byte first. It joins them in
// pairs, then fours, then all.
func eightDigits(word uint64) uint64 {
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}
