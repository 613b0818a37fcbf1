package expr

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// Program computes several expressions on a file of registers, each common subexpression once.
//
// Registers start with the fixed inputs, then the varying ones, in the order given to [Compile]. After
// setting the fixed inputs, call Prepare; after setting the varying ones, call Run.
type Program struct {
	// Outputs are the registers that hold the results. Two may be the same, and one may be an input.
	Outputs []int

	initial []float64
	// varies tells the registers that depend on a varying input.
	varies        []bool
	prepare, body []instruction
	// stages are the body as Run takes it: see fused.go.
	stages []stage
}

type instruction struct {
	op          Op
	to, a, b, c int32
}

// Compile returns the program for the outputs. What depends on fixed inputs alone is left to Prepare.
func Compile(fixed, varying []string, outputs []*Node) (*Program, error) {
	c := compiler{
		inputs:    slices.Concat(fixed, varying),
		numbers:   map[uint64]int32{},
		computed:  map[instruction]int32{},
		converted: map[*Node]int32{},
	}
	for i := range c.inputs {
		c.register(0, i >= len(fixed))
	}
	for _, output := range outputs {
		c.Outputs = append(c.Outputs, int(c.emit(output)))
	}
	if c.err != nil {
		return nil, c.err
	}
	c.fuse()
	return &c.Program, nil
}

type compiler struct {
	Program
	inputs    []string
	numbers   map[uint64]int32
	computed  map[instruction]int32
	converted map[*Node]int32
	err       error
}

func (c *compiler) register(value float64, varies bool) int32 {
	c.initial = append(c.initial, value)
	c.varies = append(c.varies, varies)
	return int32(len(c.initial) - 1)
}

func (c *compiler) emit(n *Node) int32 {
	register, ok := c.converted[n]
	if ok {
		return register
	}
	switch n.Op {
	case OpNumber:
		register, ok = c.numbers[math.Float64bits(n.Value)]
		if !ok {
			register = c.register(n.Value, false)
			c.numbers[math.Float64bits(n.Value)] = register
		}
	case OpName:
		register = int32(slices.Index(c.inputs, n.Name))
		if register < 0 {
			c.err = fault.New(fmt.Sprintf("unknown name %q", n.Name), fault.Suggest(n.Name, c.inputs))
			register = c.register(0, false)
		}
	case OpLag:
		c.err = fault.New("lag cannot be used here", "use it in the transitions or equations of a model")
		register = c.register(0, false)
	default:
		register = c.operation(n)
	}
	c.converted[n] = register
	return register
}

func (c *compiler) operation(n *Node) int32 {
	last := len(n.Args) - 1
	return c.add(instruction{op: n.Op, a: c.emit(n.Args[0]), b: c.emit(n.Args[min(1, last)]), c: c.emit(n.Args[last])})
}

// add gives an instruction a register for its result, unless the program has it already.
func (c *compiler) add(in instruction) int32 {
	if register, ok := c.computed[in]; ok {
		return register
	}
	varies := c.varies[in.a] || c.varies[in.b] || c.varies[in.c]
	register := c.register(0, varies)
	c.computed[in] = register
	in.to = register
	if varies {
		c.body = append(c.body, in)
	} else {
		c.prepare = append(c.prepare, in)
	}
	return register
}

// Registers returns a new file of registers, for one goroutine.
func (p *Program) Registers() []float64 { return slices.Clone(p.initial) }

// Prepare computes what depends on the fixed inputs alone.
func (p *Program) Prepare(registers []float64) { execute(p.prepare, registers) }

// Run computes the outputs.
func (p *Program) Run(registers []float64) { runStages(p.stages, registers[:len(p.initial)]) }

func execute(code []instruction, r []float64) {
	for _, in := range code {
		r[in.to] = in.compute(r[in.a], r[in.b], r[in.c])
	}
}

func (in instruction) compute(a, b, c float64) float64 {
	switch {
	case in.op != OpIf:
		return compute(in.op, a, b)
	case a != 0:
		return b
	}
	return c
}
