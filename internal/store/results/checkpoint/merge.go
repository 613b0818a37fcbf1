package checkpoint

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

// shard is a finished folder that holds one part of a job.
type shard struct {
	dir string
	results.Manifest
}

// Shards are all the parts of one job.
type Shards struct{ shards []shard }

// Gather reads the manifests of some folders, and refuses them unless they are all the shards of one job.
func Gather(dirs []string) (Shards, error) {
	shards, err := readShards(dirs)
	return Shards{shards}, err
}

// First returns the folder and the manifest of the first shard.
func (s Shards) First() (string, results.Manifest) { return s.shards[0].dir, s.shards[0].Manifest }

// Merge joins the shards into a new folder, as if one process had done the work. It calls finish on each inner
// result folder, and last on the new folder itself, each time with the checkpoint whole, the first shard's manifest,
// and copies of that shard's other files. Nothing is written unless all shards are sound, and they are never changed.
func (s Shards) Merge(ctx context.Context, options results.Options, finish func(folder *results.Folder, inner bool) error) error {
	shards := s.shards
	if err := checkTarget(options, shards); err != nil {
		return err
	}
	if err := verify(ctx, shards); err != nil {
		return err
	}
	m, err := mergedManifest(shards)
	if err != nil {
		return err
	}
	folder, err := results.Create(options, m)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := join(ctx, shards, folder, finish); err != nil {
		return err
	}
	return errors.Join(finish(folder, false), folder.Close())
}

func checkTarget(options results.Options, shards []shard) error {
	if target, err := os.Stat(options.Dir); err == nil {
		for _, s := range shards {
			if info, err := os.Stat(s.dir); err == nil && os.SameFile(info, target) {
				return fault.At(options.Dir, 0, "the folder is one of the shards", "choose another with `out`", fault.Option("out"))
			}
		}
	}
	return results.Check(options, results.Manifest{})
}

// readShards returns the shards in order, or says why they are not all those of one job.
func readShards(dirs []string) ([]shard, error) {
	var first shard
	var shards []shard
	for i, dir := range dirs {
		m, err := results.ReadManifest(dir)
		if err != nil {
			return nil, err
		}
		s := shard{dir, m}
		if m.Work == nil || m.Work.Shard.Whole() {
			return nil, fault.At(dir, 0, "the folder is not a shard", "name only folders written with `shard`", fault.Option("shard"))
		}
		if !m.Work.Shard.Valid() || m.Work.Units < 0 {
			return nil, fault.At(dir, 0, "the manifest is damaged", "compute the shard again")
		}
		if i == 0 {
			first = s
			shards = make([]shard, m.Work.Shard.N)
		}
		if err := s.checkAgainst(first); err != nil {
			return nil, err
		}
		slot := &shards[m.Work.Shard.K-1]
		if slot.dir != "" {
			return nil, fault.At(dir, 0, fmt.Sprintf("shard %s is repeated: %s holds it too", m.Work.Shard, slot.dir), "name each shard once")
		}
		*slot = s
	}
	return shards, checkNoneMissing(shards)
}

func (s shard) checkAgainst(first shard) error {
	changed := first.Work.Differences(s.Work)
	if s.Command != first.Command {
		changed = []string{"command"}
	}
	if s.Work.Shard.N != first.Work.Shard.N {
		changed = append(changed, fmt.Sprintf("number of shards (%d and %d)", s.Work.Shard.N, first.Work.Shard.N))
	}
	if s.Work.Units != first.Work.Units {
		changed = append(changed, fmt.Sprintf("size of the job (%d and %d)", s.Work.Units, first.Work.Units))
	}
	switch {
	case len(changed) > 0:
		return fault.At(s.dir, 0, fmt.Sprintf("foreign shard: it differs from %s in %s", first.dir, strings.Join(changed, ", ")), "name the shards of one job only")
	case results.InUse(s.dir):
		return fault.At(s.dir, 0, fmt.Sprintf("shard %s is still running", s.Work.Shard), "wait for it")
	case !s.Complete:
		return fault.At(s.dir, 0, fmt.Sprintf("shard %s is unfinished", s.Work.Shard), "repeat its command with `resume`", fault.Option("resume"))
	}
	return nil
}

func checkNoneMissing(shards []shard) error {
	const listed = 12
	var missing []string
	for i, s := range shards {
		if s.dir == "" {
			missing = append(missing, strconv.Itoa(i+1)+"/"+strconv.Itoa(len(shards)))
		}
	}
	switch {
	case len(missing) == 0:
		return nil
	case len(missing) == 1:
		return fault.New("shard "+missing[0]+" is missing", "run it with `shard` "+missing[0]+", and name its folder too", fault.Option("shard"))
	case len(missing) > listed:
		missing = append(missing[:listed], fmt.Sprintf("and %d more", len(missing)-listed))
	}
	return fault.New("shards "+strings.Join(missing, ", ")+" are missing", "run them with `shard`, and name their folders too",
		fault.Option("shard"))
}

// within returns the result folders of one name in each shard.
func within(shards []shard, name string) ([]shard, error) {
	dirs := make([]string, len(shards))
	for i, s := range shards {
		dirs[i] = filepath.Join(s.dir, name)
	}
	return readShards(dirs)
}

// verify reads every record of the shards, and of the folders within them.
func verify(ctx context.Context, shards []shard) error {
	for _, name := range shards[0].Files {
		if strings.HasSuffix(name, "/") {
			inner, err := within(shards, name)
			if err == nil {
				err = verify(ctx, inner)
			}
			if err != nil {
				return err
			}
		}
	}
	if !slices.Contains(shards[0].Files, results.CheckpointFile) {
		return nil
	}
	for _, s := range shards {
		if err := s.eachRecord(ctx, func(*scanner) error { return nil }); err != nil {
			return err
		}
	}
	return nil
}

// eachRecord visits the shard's records, and checks that none is missing.
func (s shard) eachRecord(ctx context.Context, visit func(*scanner) error) error {
	path := filepath.Join(s.dir, results.CheckpointFile)
	file, err := os.Open(path)
	if err != nil {
		return fault.At(path, 0, "the checkpoint cannot be opened", "restore it, or repeat the shard's command with `resume`", fault.Option("resume"))
	}
	defer file.Close()
	records, err := newScanner(file, s.Work)
	if err != nil {
		return err
	}
	count := 0
	for ; records.next(); count++ {
		if records.unit >= s.Work.Units {
			return fault.At(s.dir, 0, "the shard was being extended, and is unfinished", "repeat that command with `resume`", fault.Option("resume"))
		}
		if err := errors.Join(ctx.Err(), visit(records)); err != nil {
			return err
		}
	}
	if want := s.Work.Shard.Count(s.Work.Units); records.err == nil && count != want {
		return damaged(path, fmt.Sprintf("it has %d of its %d records", count, want))
	}
	return records.err
}

func join(ctx context.Context, shards []shard, folder *results.Folder, finish func(*results.Folder, bool) error) error {
	for _, name := range shards[0].Files {
		sub, isFolder := strings.CutSuffix(name, "/")
		var err error
		switch {
		case name == results.ManifestFile || name == results.ResolvedFile:
		case name == results.CheckpointFile:
			err = joinRecords(ctx, shards, folder)
		case isFolder:
			err = joinInner(ctx, shards, folder, sub, finish)
		default:
			err = folder.WriteFile(name, func(w io.Writer) error { return copyFile(w, filepath.Join(shards[0].dir, name)) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func joinInner(ctx context.Context, shards []shard, parent *results.Folder, name string, finish func(*results.Folder, bool) error) error {
	inner, err := within(shards, name)
	if err != nil {
		return err
	}
	m, err := mergedManifest(inner)
	if err != nil {
		return err
	}
	folder, err := parent.Sub(name, m)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := join(ctx, inner, folder, finish); err != nil {
		return err
	}
	return errors.Join(finish(folder, true), folder.Close())
}

func mergedManifest(shards []shard) (m results.Manifest, err error) {
	m = shards[0].Manifest
	m.Work = &results.Work{Identity: m.Work.Identity, Units: m.Work.Units}
	for _, s := range shards[1:] {
		m.AddNotes(s.Notes...)
		m.AddPlatforms(s.Platforms...)
	}
	if slices.Contains(m.Files, results.ResolvedFile) {
		m.Resolved, err = os.ReadFile(filepath.Join(shards[0].dir, results.ResolvedFile))
	}
	return m, err
}

func joinRecords(ctx context.Context, shards []shard, folder *results.Folder) (err error) {
	var journal *Journal
	defer func() {
		if journal != nil {
			err = errors.Join(err, journal.Close())
		}
	}()
	for _, s := range shards {
		err := s.eachRecord(ctx, func(record *scanner) (err error) {
			if journal == nil {
				if journal, err = Open(folder, record.Plan); err != nil {
					return err
				}
			}
			return journal.Append(record.unit, record.payload)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func copyFile(w io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, file)
	return errors.Join(err, file.Close())
}
