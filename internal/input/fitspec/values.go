package fitspec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// readCount reads a whole number between two limits, if the key is given.
func (f *Fit) readCount(key string, least, most int, target *int) error {
	return f.tree.Get(key).Count(key, least, most, target)
}

// readNumber reads a number between two limits, if the node is given.
func readNumber(node *yamlfile.Node, name string, least, most float64, target *float64) (err error) {
	if node == nil {
		return nil
	}
	if *target, err = node.Number(); err != nil {
		return err
	}
	if *target < least || *target > most {
		return node.Fault(fmt.Sprintf("%s cannot be %g", name, *target), fmt.Sprintf("give from %g to %g", least, most))
	}
	return nil
}

// keepDefault writes the value that a setting has taken into the tree, so that the resolved file states it.
func (f *Fit) keepDefault(key string, value *yamlfile.Node) {
	f.tree = f.tree.Without(key).With(key, value)
}

// choice reads one of some words, in any letter case and with any joiner. A node not given is the fallback.
func choice(node *yamlfile.Node, what, fallback string, words ...string) (string, error) {
	if node == nil {
		return fallback, nil
	}
	text, err := node.Text()
	word := strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(text))
	if err == nil && slices.Contains(words, word) {
		return word, nil
	}
	return "", cmp.Or(err, node.Fault(fmt.Sprintf("there is no %s %q", what, text), fault.Suggest(word, words)))
}

func keysOf(node *yamlfile.Node) (keys []string) {
	entries, _ := node.Map() // anything else has no keys
	for _, entry := range entries {
		keys = append(keys, entry.Key)
	}
	return keys
}
