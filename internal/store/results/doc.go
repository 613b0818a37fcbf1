// Package results keeps result folders: it creates and locks them, makes files appear atomically,
// remembers which files are Pendolo's, and writes and reads the manifest and the tables.
//
// A command checks its input, then:
//
//	folder, err := results.Create(results.Options{Dir: out, Force: force}, results.Manifest{Command: "solve"})
//	defer folder.Close()
//	err = folder.WriteTable("places", header, func(t *results.Table) error { ... })
//	err = folder.Finish(details)
package results
