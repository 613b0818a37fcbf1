package checkpoint

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

const (
	// commitEvery bounds the finished work that a kill or a power cut can lose.
	commitEvery = 2 * time.Second
	// bufferSize gathers small records, which would each cost a system call.
	bufferSize = 32 << 10
)

// Journal is the open checkpoint of a result folder. Its methods may be called concurrently.
type Journal struct {
	work results.Work
	plan json.RawMessage
	file *os.File
	stop chan struct{}
	done sync.WaitGroup
	// sealed, unless nil, refuses new records: see [results.Folder.Sealed].
	sealed error

	mu      sync.Mutex
	spans   []span // by unit
	count   int
	pending []byte
	written int64 // the length of the file, without pending
	err     error

	committed int64 // the committing goroutine's, and then Close's
}

// span locates a payload. Its offset is never zero.
type span struct{ offset, size int64 }

// Open opens the checkpoint of a folder whose manifest has Work, or starts one. The plan, unless nil,
// is stored in a new checkpoint as JSON: it holds what is needed, besides the records, to write the
// results where the inputs are not at hand. The caller closes the journal.
func Open(folder *results.Folder, plan json.RawMessage) (*Journal, error) {
	work := folder.Manifest.Work
	path := filepath.Join(folder.Dir, results.CheckpointFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		if err := folder.Sealed(); err != nil {
			return nil, err
		}
		content, err := emptyFile(header{work.Identity, work.Shard, plan})
		if err == nil {
			err = results.WriteFile(folder.Dir, results.CheckpointFile, results.Bytes(content))
		}
		if err != nil {
			return nil, err
		}
	}
	if folder.Sealed() == nil {
		return open(path, work, os.O_RDWR)
	}
	j, err := open(path, work, os.O_RDONLY)
	if err == nil {
		j.sealed = folder.Sealed()
	}
	return j, err
}

// OpenFinished opens a checkpoint that holds all the units of a job, only to read it.
func OpenFinished(dir string, work *results.Work) (*Journal, error) {
	path := filepath.Join(dir, results.CheckpointFile)
	if _, err := os.Stat(path); err != nil || work == nil {
		return nil, fault.At(dir, 0, "the folder has no "+results.CheckpointFile, "name the results of an ensemble, or compute them again")
	}
	j, err := open(path, work, os.O_RDONLY)
	if err != nil || j.count == work.Units {
		return j, err
	}
	cause := fmt.Sprintf("the checkpoint has %d of %d records", j.count, work.Units)
	return nil, errors.Join(fault.At(path, 0, cause, "finish the work with `resume`, or join its shards", fault.Option("resume")), j.Close())
}

func open(path string, work *results.Work, mode int) (*Journal, error) {
	file, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return nil, err
	}
	j := &Journal{work: *work, file: file, spans: make([]span, work.Units), stop: make(chan struct{})}
	if err := j.load(mode == os.O_RDWR); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	j.done.Go(j.commitRegularly)
	return j, nil
}

// load finds the records. A journal that will be written cuts off one that was left half written. One that is only
// read passes over any units beyond those of its work.
func (j *Journal) load(writing bool) error {
	s, err := newScanner(j.file, &j.work)
	if err != nil {
		return err
	}
	highest := -1
	for s.next() {
		highest = max(highest, s.unit)
		if s.unit >= j.work.Units {
			continue
		}
		if !j.work.Shard.Holds(s.unit) || j.spans[s.unit].offset != 0 {
			return damaged(s.path, fmt.Sprintf("number %d is repeated or out of place", s.unit+1))
		}
		size := int64(len(s.payload))
		j.spans[s.unit] = span{s.end - size, size}
		j.count++
	}
	switch {
	case s.err != nil:
		return s.err
	case highest >= j.work.Units && writing:
		return fault.At(s.path, 0, fmt.Sprintf("the checkpoint goes up to number %d, and only %d are asked for", highest+1, j.work.Units),
			fmt.Sprintf("ask for %d or more, or choose another folder", highest+1))
	}
	j.plan = s.Plan
	j.written = s.end
	j.committed = s.committed
	if !writing {
		j.committed = j.written
	}
	if !writing || s.end == s.size {
		return nil
	}
	return j.file.Truncate(s.end)
}

// Plan returns the plan with which the checkpoint was started.
func (j *Journal) Plan() json.RawMessage { return j.plan }

// Count returns the number of finished units.
func (j *Journal) Count() int {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.count
}

// Missing lists the units of the folder's shard that are still to be done, in order.
func (j *Journal) Missing() []int {
	j.mu.Lock()
	defer j.mu.Unlock()
	units := []int{}
	for unit, s := range j.spans {
		if s.offset == 0 && j.work.Shard.Holds(unit) {
			units = append(units, unit)
		}
	}
	return units
}

// Append stores the record of a missing unit. It does not keep the payload. After one failure, all
// later calls fail.
func (j *Journal) Append(unit int, payload []byte) error {
	if j.sealed != nil {
		return j.sealed
	}
	if len(payload) > maxPayload {
		return fmt.Errorf("a record of %d bytes is too large for a checkpoint", len(payload))
	}
	framed := frame(uint32(unit), payload)
	j.mu.Lock()
	defer j.mu.Unlock()
	if unit < 0 || unit >= len(j.spans) || !j.work.Shard.Holds(unit) || j.spans[unit].offset != 0 {
		return fmt.Errorf("checkpoint: unit %d is not among those missing", unit)
	}
	j.pending = append(j.pending, framed[:]...)
	at := span{j.written + int64(len(j.pending)), int64(len(payload))}
	j.pending = append(j.pending, payload...)
	if len(j.pending) >= bufferSize {
		j.flush()
	}
	if j.err == nil {
		j.spans[unit] = at
		j.count++
	}
	return j.err
}

// flush hands the pending records to the system. The caller holds the lock.
func (j *Journal) flush() {
	if j.err == nil && len(j.pending) > 0 {
		_, j.err = j.file.WriteAt(j.pending, j.written)
		if j.err == nil {
			j.written += int64(len(j.pending))
		}
	}
	j.pending = j.pending[:0]
}

// Record gives access to a finished unit's record, until the journal is closed.
func (j *Journal) Record(unit int) (*io.SectionReader, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.flush()
	if j.err != nil {
		return nil, j.err
	}
	s := j.spans[unit]
	if s.offset == 0 {
		return nil, fmt.Errorf("checkpoint: unit %d is not finished", unit)
	}
	return io.NewSectionReader(j.file, s.offset, s.size), nil
}

// Read returns a finished unit's record.
func (j *Journal) Read(unit int) ([]byte, error) {
	record, err := j.Record(unit)
	if err != nil {
		return nil, err
	}
	payload := make([]byte, record.Size())
	_, err = io.ReadFull(record, payload)
	return payload, err
}

// commitRegularly waits for the disk, so that no worker has to.
func (j *Journal) commitRegularly() {
	ticker := time.NewTicker(commitEvery)
	defer ticker.Stop()
	for {
		select {
		case <-j.stop:
			return
		case <-ticker.C:
			j.commit()
		}
	}
}

// commit makes the records so far durable, and only then says so in the preamble.
func (j *Journal) commit() {
	j.mu.Lock()
	j.flush()
	written := j.written
	j.mu.Unlock()
	if written == j.committed {
		return
	}
	err := j.file.Sync()
	if err == nil {
		_, err = j.file.WriteAt(preamble(written), 0)
		j.committed = written
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.err == nil {
		j.err = err
	}
}

// Close commits the records. It may be called again, and returns the same result.
func (j *Journal) Close() error {
	if j.stop == nil {
		return j.err
	}
	close(j.stop)
	j.done.Wait()
	j.stop = nil
	j.commit()
	if err := j.file.Close(); j.err == nil {
		j.err = err
	}
	return j.err
}
