package table

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

func randomText(random *rand.Rand, alphabet string, length int) string {
	text := make([]byte, length)
	for i := range text {
		text[i] = alphabet[random.IntN(len(alphabet))]
	}
	return string(text)
}

func TestNumbersAreThoseOfStrconvToTheLastBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for mark, option := range map[string]string{".": "point", ",": "comma"} {
		text := []string{"a;b"}
		cells := []string{}
		for range 30_000 {
			cell := randomText(random, "0123456789", 1+random.IntN(10))
			if decimals := random.IntN(12); decimals > 0 {
				cell += mark + randomText(random, "0123456789", decimals)
			}
			text = append(text, cell+";"+cell)
			cells = append(cells, cell)
		}
		r, err := NewReader("t", strings.NewReader(strings.Join(text, "\n")), Options{Decimal: option})
		testenv.NoError(t, err)
		for _, cell := range cells {
			r.Next()
			want, _ := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
			for column := range 2 {
				if got, err := r.Number(column); got != want || err != nil {
					t.Fatalf("%s reads as %v, %v", cell, got, err)
				}
			}
		}
	}
}

func TestTheWordParserTakesNothingThatThePlainOneWouldNot(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	taken := 0
	for range 200_000 {
		window := []byte(randomText(random, "01234567890123456789012345678901234567890123456789....,/: -e\xb0\xff", 16))
		length := random.IntN(17)
		value, decimals := parseShort((*[16]byte)(window), length, '.')
		if decimals < 0 {
			continue
		}
		taken++
		if want, mark, _, ok := parsePlain(window[:length]); length < 16 && (!ok || value != want || mark == ',') {
			t.Fatalf("%q reads as %v", window[:length], value)
		}
	}
	if taken < 40_000 {
		t.Errorf("only %d cells were taken", taken)
	}
}

func TestSplitFindsEverySeparator(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for length := range 400 {
		line := randomText(random, ",,-+\xac\x001", length)
		var want []int32
		for i, b := range []byte(line + ",") {
			if b == ',' {
				want = append(want, int32(i))
			}
		}
		if got := split([]byte(line), ',', nil); !slices.Equal(got, want) {
			t.Fatalf("%q splits at %v", line, got)
		}
	}
}

// BenchmarkReadWideRows reads 40 numbers a row, half of them zero.
func BenchmarkReadWideRows(b *testing.B) {
	const columns = 40
	random := rand.New(rand.NewPCG(7, 8))
	var text []byte
	for cell := range columns * 50_000 {
		text = strconv.AppendFloat(text, float64(random.IntN(2)*random.IntN(1e8))/1e8, 'f', -1, 64)
		text = append(text, ',')
		if cell%columns == columns-1 {
			text[len(text)-1] = '\n'
		}
	}
	b.SetBytes(int64(len(text)))
	input := string(text)
	for b.Loop() {
		r, err := NewReader("t", strings.NewReader(input), Options{})
		for err == nil && r.Next() {
			for column := 0; column < columns && err == nil; column++ {
				_, err = r.Number(column)
			}
		}
		testenv.NoError(b, err)
	}
}
