// Package scenario turns a scenario file into a validated scenario with its network, and writes it back.
//
// Everything starts from a [yamlfile.Node]. Flags, sweeps and fit files edit that tree before [Load] sees
// it (base.go, override.go, sweep.go), so each key has one reader and one set of checks.
//
// Load reads in the order in which the parts need each other:
//
//  1. the settings, such as days and runs (settings.go, steps.go);
//  2. the model (model.go) and the network (network.go), whose files are hashed (input.go);
//  3. the ages (ages.go), their contacts (contacts.go) and the model's values by age (byage.go), whose tables are
//     described alike (source.go);
//  4. the state on day 0 and the introductions (initial.go, introduce.go), with doubts about their counts (fractions.go);
//  5. the sections that refer to all of those (listed in keys.go): parameters, movement, interventions, vaccination, the
//     solver, and the values that each realization draws.
//
// Each file declares the keys that it reads, and keys.go gathers them.
// Values that are drawn or estimated are read in varied.go and walk.go, and put into a scenario in uncertain.go.
//
// Places, days and periods are written alike under every key, and selection.go reads them. ages_selection.go reads selections of ages.
//
// The way back is in resolved.go, which writes the scenario as it was loaded, and in treeof.go, which writes one that
// a fit has changed. An engine may still refuse a loaded scenario: locate.go then finds the line at fault.
package scenario
