package table

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVectorCodeAndItsPortableTwinAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	read := 0
	for range 20_000 {
		alphabet := []string{"0123456789012345.;", "01234567890123456789.,;;;;- e/:\xc3", "1;;"}[random.IntN(3)]
		line := make([]byte, 200)
		for i := range line {
			line[i] = alphabet[random.IntN(len(alphabet))]
		}
		size := random.IntN(180)
		line = line[: size : size+random.IntN(20)]
		r := row{text: line, ends: split(line, ';', nil)}
		if want := splitPortable(line, ';', nil); !slices.Equal(r.ends, want) {
			t.Fatalf("%q splits at %v, want %v", line, r.ends, want)
		}
		for first := range r.ends {
			var got, want [3]float64
			columns := []int{first, first + 1, first / 2}
			mark := ".,"[random.IntN(2)]
			n := r.shortNumbers(got[:], columns, mark)
			m := r.shortNumbersPortable(want[:], columns, mark)
			read += n
			if n != m || got != want {
				t.Fatalf("%q, columns %v, mark %q: read %v, want %v", line, columns, mark, got[:n], want[:m])
			}
		}
	}
	if read < 100_000 {
		t.Errorf("only %d cells were numbers", read)
	}
}
