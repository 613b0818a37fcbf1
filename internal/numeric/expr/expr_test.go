package expr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/testenv"
)

func parse(t *testing.T, text string) *expr.Node {
	t.Helper()
	n, err := expr.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func at(x, y float64) func(string) float64 {
	return func(name string) float64 { return map[string]float64{"x": x, "y": y}[name] }
}

func TestArithmeticReadsAsInMathematics(t *testing.T) {
	for text, want := range map[string]float64{
		"1/3": 1.0 / 3, "x - y - 1": -2, "x / y / 2": 1.0 / 3, "-x^2": -4, "x^y^2": 512, "x**-1": 0.5, "1e-3 * x": 0.002,
		"x > 1 ? y : 0": 3, "x >= 2 and y != 3": 0, "x < 1 or not (y < 1)": 1, "1 < x < y": 1,
		"x <= 2": 1, "x < 2": 0, "not x < 1": 1, "not x < 3": 0, "!x < 3": 0, "not x - 2": 1, "(not x) < 3": 1, "not not x > 1": 1,
		"not x < 3 or y > 1": 1, "not x > 3 and y < 1": 0, "not x < 3 ? 5 : 7": 7, "y > 1 ? not x < 3 : 7": 0,
		"max(not x < 3, -1) + 4": 4, "not (x < 3 and not y < 4) == 0": 0, "x != 1 and not min(x, y) < 3": 0,
		"min(x, y) + max(x, y) * abs(-1)": 5, "floor(2.9 * x)": 5, "pow(sqrt(x), 4)": 4, "exp(log(y))": 3,
	} {
		if got := parse(t, text).Eval(at(2, 3)); !testenv.Within(got, want, 1e-14*math.Abs(want)) {
			t.Errorf("%s = %g, want %g", text, got, want)
		}
	}
}

func TestWhatIsNotArithmeticIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		" ": "empty", "x *": "unexpected end", "x // 2": "two operators", "x % 2": `no operator "%"`, `"x"`: "not arithmetic",
		"x.y": "not arithmetic", "epx(x)": `did you mean "exp"`, "min(x)": "1 arguments", "lag(2*x, 1)": "lag(X, tau)",
		"2 x": "character 3", strings.Repeat("x+", 3000) + "x": "past the limit",
		strings.Repeat("(1<", 40) + "x" + strings.Repeat("<2)", 40): "too deeply nested",
	} {
		if _, err := expr.Parse(text); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %.200v, want %q", text, err, want)
		}
	}
}

// formula generates an expression of x and y that is smooth almost everywhere.
func formula(rng *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"x", "y", "x", "0", "1", "0.7"}[rng.IntN(6)]
	}
	forms := []string{
		"(A + B)", "(A - B)", "A * B", "A / (2 + sin(B))", "(2 + cos(A))^tanh(B)", "-(A)", "exp(tanh(A))", "log(1.5 + abs(A))",
		"sqrt(1 + (A)^2)", "min(A, B)", "max(A, B)", "(x < y ? A : B)",
	}
	return strings.NewReplacer("A", formula(rng, depth-1), "B", formula(rng, depth-1)).Replace(forms[rng.IntN(len(forms))])
}

func eachFormula(t *testing.T, check func(n *expr.Node, x, y float64) error) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		text := formula(rng, 1+rng.IntN(3))
		x := rng.NormFloat64()
		y := rng.NormFloat64()
		if err := check(parse(t, text), x, y); err != nil {
			t.Fatalf("%s at x = %g, y = %g: %v", text, x, y, err)
		}
	}
}

func near(got, want, tolerance float64) error {
	if !testenv.Within(got, want, tolerance*(1+math.Abs(want))) {
		return fmt.Errorf("got %g, want %g", got, want)
	}
	return nil
}

func TestDerivativesAgreeWithFiniteDifferences(t *testing.T) {
	const h = 1e-6
	eachFormula(t, func(n *expr.Node, x, y float64) error {
		return near(n.Derivative("x").Eval(at(x, y)), (n.Eval(at(x+h, y))-n.Eval(at(x-h, y)))/(2*h), 1e-6)
	})
}

func TestProgramsComputeWhatTreesDo(t *testing.T) {
	eachFormula(t, func(n *expr.Node, x, y float64) error {
		p, err := expr.Compile([]string{"x"}, []string{"y"}, []*expr.Node{n})
		if err != nil {
			return err
		}
		registers := p.Registers()
		columns := p.Columns(3)
		registers[0] = x
		columns[0][2] = x
		p.Prepare(registers)
		p.PrepareColumns(columns, 3)
		registers[1] = y
		columns[1][2] = y
		p.Run(registers)
		p.RunColumns(columns, 3)
		if err := near(columns[p.Outputs[0]][2], n.Eval(at(x, y)), 1e-14); err != nil {
			return err
		}
		return near(registers[p.Outputs[0]], n.Eval(at(x, y)), 1e-14)
	})
}

func TestAFactorDividesOut(t *testing.T) {
	divided := 0
	eachFormula(t, func(n *expr.Node, x, y float64) error {
		rest, ok := n.Without("x")
		if !ok {
			return nil
		}
		divided++
		return near(x*rest.Eval(at(x, y)), n.Eval(at(x, y)), 1e-14)
	})
	if divided < 100 {
		t.Errorf("only %d formulas have the factor", divided)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"beta * I / N", "I > 1 ? s * lag(I, tau) : 0", "-x^2e-1", "min(a, 1 < b <= 2) or !c"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := expr.Parse(text)
		if err == nil {
			_, err = expr.Compile(nil, n.Names(), []*expr.Node{n, n.Derivative("x")})
		}
		if err != nil && !fault.Is(err) {
			t.Errorf("%v is not marked as bad input", err)
		}
	})
}
