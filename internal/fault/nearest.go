package fault

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// listLimit is the number of choices that a message may spell out.
const listLimit = 24

// Nearest returns the choice that word most likely misspells, if any is close.
func Nearest(word string, choices []string) (string, bool) {
	word = strings.ToLower(word)
	best := ""
	least := len(word)/3 + 2 // the edit distance that a choice must stay under
	for _, choice := range choices {
		if max(len(choice)-len(word), len(word)-len(choice)) >= least {
			continue
		}
		distance := levenshtein.ComputeDistance(word, strings.ToLower(choice))
		if distance < least && distance < max(len(word), len(choice)) {
			best = choice
			least = distance
		}
	}
	return best, best != ""
}

// Suggest words the remedy for a name that is not among the choices.
func Suggest(word string, choices []string) string {
	if best, ok := Nearest(word, choices); ok {
		return fmt.Sprintf("did you mean %q?", best)
	}
	if len(choices) == 0 || len(choices) > listLimit {
		return "check its spelling"
	}
	shown := slices.Clone(choices)
	for i, choice := range shown {
		if strings.ContainsFunc(choice, unicode.IsControl) {
			shown[i] = strconv.Quote(choice)
		}
	}
	return "use one of " + strings.Join(shown, ", ")
}
