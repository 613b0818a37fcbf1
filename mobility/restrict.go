package mobility

import "slices"

// Direction tells how a link lies to the border of a selection of places. Directions combine with |.
type Direction uint8

const (
	// Inbound links bring commuters who live outside the selection into it.
	Inbound Direction = 1 << iota
	// Outbound links take residents of the selection out of it.
	Outbound
	// Within are the links between two places of the selection.
	Within
)

// LinksAt returns, for each selection of distinct places, the indices of the links that lie in the given
// direction to it, in rising order. Closing those of Inbound|Outbound draws a cordon round it.
func (n *Network) LinksAt(direction Direction, selections ...[]int) [][]int {
	selectedBy := make([][]int, len(n.places))
	for k, places := range selections {
		for _, place := range places {
			selectedBy[place] = append(selectedBy[place], k)
		}
	}
	found := make([][]int, len(selections))
	for i, link := range n.links {
		for _, k := range selectedBy[link.Home] {
			lies := Outbound
			if slices.Contains(selectedBy[link.Work], k) {
				lies = Within
			}
			if direction&lies != 0 {
				found[k] = append(found[k], i)
			}
		}
		for _, k := range selectedBy[link.Work] {
			if direction&Inbound != 0 && !slices.Contains(selectedBy[link.Home], k) {
				found[k] = append(found[k], i)
			}
		}
	}
	return found
}
