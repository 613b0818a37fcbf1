// Package compat has no code. Its tests hold the promise that whatever a release stored opens in every later one.
//
// testdata/release1.zip was written by release 1 (commit 7fae4ae) from invented inputs, and is never made anew:
//
//	*.yaml, *.csv   the inputs
//	finished/       a result folder of each kind, without its report
//	shards/         the two shards of each kind of work that has them; joined, they give the folder in finished/
//	unfinished/     work that was interrupted
//	expected/       what release 1 made of these: exports, a resumed run, and the headline figures of each report
//
// testdata/release1.api.gz is the exported Go API of that commit, as apidiff -m -w writes it. .ci/run compares the
// module with it.
package compat
