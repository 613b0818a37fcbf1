package parallel

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestEveryTaskIsDoneOnce(t *testing.T) {
	for _, workers := range []int{0, 1, 3, 200} {
		done := make([]int, 100)
		err := Each(t.Context(), workers, len(done), func(_ context.Context, worker, task int) error {
			done[task]++
			if worker >= max(workers, 1) {
				return errors.New("no such worker")
			}
			return nil
		})
		if err != nil || slices.Min(done) != 1 || slices.Max(done) != 1 {
			t.Errorf("%d workers: %v, %v", workers, done, err)
		}
	}
}

func TestAFailureStopsTheOtherWorkers(t *testing.T) {
	failure := errors.New("failed")
	err := Each(t.Context(), 3, 1000, func(ctx context.Context, _, task int) error {
		if task == 0 {
			return failure
		}
		<-ctx.Done()
		if task > 2 {
			t.Errorf("task %d was started", task)
		}
		return nil
	})
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}
