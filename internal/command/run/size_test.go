package run

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
)

func TestAPilotMeasuresTheSizeOfEachBigFile(t *testing.T) {
	for format, changes := range map[results.Format]string{results.CSV: "days=150 by=node", results.Gzip: "days=60", results.Parquet: "days=150 by=total"} {
		job := prepare(t, "runs=210 trajectories=true "+changes)
		dir, _ := run(t, job, format)
		measured := testenv.Must(job.measureSizes(format, 16*pilotShare))
		for _, size := range job.fileSizes(measured, format, results.Shard{}) {
			written := testenv.Must(os.Stat(filepath.Join(dir, size.Name))).Size()
			t.Logf("%s: %d bytes, estimated %d", size.Name, written, size.Bytes)
			testenv.Near(t, size.Name+", estimated over written,", float64(size.Bytes)/float64(written), 1, 0.3)
		}
	}
}
