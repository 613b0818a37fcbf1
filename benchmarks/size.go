package main

// These benchmarks run one ensemble on a small and on a large network, and compare the whole commands.

// cost is what a study took, and how large it was.
type cost struct {
	usage
	links, infections float64
}

func (b *bench) costs(small, large study) (costs [2]cost, err error) {
	days := b.size(200, 20)
	runs := b.size(50, 2)
	used, err := b.sideBySide(b.simulate(small, "smaller", days, runs), b.simulate(large, "larger", days, runs))
	if err != nil {
		return costs, err
	}
	for i, s := range []study{small, large} {
		network, err := s.network()
		if err != nil {
			return costs, err
		}
		infections, _, err := b.events([]string{"smaller", "larger"}[i])
		if err != nil {
			return costs, err
		}
		costs[i] = cost{used[i], float64(len(network.Links())), infections}
		b.note("%d places, %d links, %.3g million infections: %.3g ms a realization, %.3g ns an infection, %.0f MB", len(network.Places()),
			len(network.Links()), infections/1e6, 1e3*used[i].cpu/float64(runs), 1e9*used[i].cpu/float64(runs)/infections, used[i].memory)
	}
	return costs, nil
}

func benchmarkItaly(b *bench) error {
	lombardy, err := b.census("lombardy")
	if err != nil {
		return err
	}
	italy, err := b.census("italy")
	if err != nil {
		return err
	}
	c, err := b.costs(lombardy, italy)
	if err != nil {
		return err
	}
	b.atMost("time per infection, over Lombardy's", c[1].cpu/c[1].infections/(c[0].cpu/c[0].infections), 1.5)
	return nil
}

func benchmarkTenfold(b *bench) error {
	one, err := b.tiled(1)
	if err != nil {
		return err
	}
	ten, err := b.tiled(b.size(10, 2))
	if err != nil {
		return err
	}
	c, err := b.costs(one, ten)
	if err != nil {
		return err
	}
	growth := max(c[1].links/c[0].links, c[1].infections/c[0].infections)
	slowdown := ratios(c[1].usage, c[0].usage, c[0].infections/c[1].infections)
	b.atMost(spanned("time per infection, over that of one part", slowdown), median(slowdown), 1.15)
	b.atMost("growth of memory, over that of links and infections", c[1].memory/c[0].memory/growth, 1)
	return nil
}
