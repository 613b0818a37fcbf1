package disjoint

import "fmt"

func Example() {
	sets := New(6)
	sets.Join(4, 1)
	sets.Join(5, 3)
	sets.Join(5, 4)
	fmt.Println(sets.Members())
	// Output: [[0] [1 3 4 5] [2]]
}
