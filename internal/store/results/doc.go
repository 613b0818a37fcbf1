// Package results keeps result folders: it creates and locks them, makes files appear atomically,
// remembers which files are Pendolo's, and writes and reads the manifest and the tables.
//
// A command checks its input, then:
//
//	folder, err := results.Create(results.Options{Dir: out, Force: force}, results.Manifest{Command: "solve"})
//	defer folder.Close()
//	err = folder.WriteTable("places", header, func(t *results.Table) error { ... })
//	err = folder.Finish(details)
//
// create.go checks and takes a folder, lock.go keeps other processes out, and ledger.go lists Pendolo's own files.
// replace.go keeps earlier results until their replacement is finished.
// manifest.go describes the folder, and work.go a job that can be resumed or cut into shards; package checkpoint
// stores its finished units. table.go and parquet.go write tables, and reader.go reads them back.
package results
