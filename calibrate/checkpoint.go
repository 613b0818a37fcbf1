package calibrate

import (
	"bytes"
	"encoding/gob"

	"github.com/pendolo/pendolo/internal/fault"
)

// Checkpoint lets [ABC] or [Ensemble] go on after an interruption, with the result that it would have had without one.
type Checkpoint struct {
	// Saved, unless nil, is the last state that Save got, in a call with the same arguments and this release.
	Saved []byte
	// Save, unless nil, is given the state after each generation or pass.
	Save func(state []byte) error
}

// restore fills in a state, if one was saved.
func restore[T any](c *Checkpoint, state *T) error {
	if c == nil || c.Saved == nil {
		return nil
	}
	var saved T
	if err := gob.NewDecoder(bytes.NewReader(c.Saved)).Decode(&saved); err != nil {
		return fault.New("the checkpoint is damaged", "start the fit again")
	}
	*state = saved
	return nil
}

func save[T any](c *Checkpoint, state *T) error {
	if c == nil || c.Save == nil {
		return nil
	}
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(state); err != nil {
		return err
	}
	return c.Save(encoded.Bytes())
}
