package outcome

import (
	"math"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

// logistic returns an epidemic of 1,000 infections that is half over on some day.
func logistic(days int, middle float64) Curve {
	curve := make(Curve, days+1)
	for day := range curve {
		curve[day] = 1000 / (1 + math.Exp(-0.2*(float64(day)-middle)))
	}
	return curve
}

func TestAnEpidemicThatIsOnlyPutOffGainsItsDelayUntilItIsOver(t *testing.T) {
	const delay = 6.5
	for days, want := range map[int]bool{20: true, 50: true, 80: true, 85: false, 250: false} {
		gained, defined := DaysGained(logistic(days, 50), logistic(days, 50+delay))
		lost, _ := DaysGained(logistic(days, 50+delay), logistic(days, 50))
		if defined != want {
			t.Errorf("after %d days, defined is %t", days, defined)
		}
		if defined {
			testenv.Near(t, "days gained", gained, delay, 0.03)
			testenv.Near(t, "the reverse", lost, -gained, 0)
		}
	}
}

func TestAnEpidemicThatIsKeptOutGainsTheDaysSinceItWouldHaveCome(t *testing.T) {
	gained, defined := DaysGained(Curve{0, 0, 0, 1, 4, 9}, make(Curve, 6))
	if gained != 3 || !defined {
		t.Errorf("got %g, %t", gained, defined)
	}
}
