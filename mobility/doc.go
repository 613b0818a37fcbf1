// Package mobility holds the commuting network that an epidemic runs on.
//
// A [Network] is places joined by links, each of which carries a whole number of commuters from their home to their
// workplace. There are two ways to get one:
//
//   - [New] builds it from places and flows, such as package odmatrix reads.
//   - [Generate] models the flows from populations and coordinates, by a [FlowModel] whose coefficients come from
//     [NewFlowModel] or [FitFlowModel].
//
// [Network.Find], [Network.Select] and [Network.Groups] look up places by name or by column, and [Network.LinksAt] the
// links that a restriction on some places would close.
//
// The network is a graph. [Network.Graph] and [Network.DistanceGraph] offer it to the algorithms of
// github.com/dominikbraun/graph. [Network.Components], [Network.EffectiveDistances] and [Network.LinkBetweenness]
// answer the usual questions directly, and are fast on a whole country.
//
// A [Topology] is a choice of links to close. An [Enumeration] scores every choice, and a [Search] looks for the best
// under a budget.
package mobility
