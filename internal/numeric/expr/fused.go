package expr

import (
	"math"
	"slices"
	"unsafe"
)

// Models are mostly sums of products, and choosing an operation costs more than computing it. So for [Program.Run], all
// sums, differences, products and signs are written in one form, c + a*b, which gives the same bits:
//
//	a + b = a + b*1      a*b = -0 + a*b        c + a*b
//	a - b = a + b*(-1)   -a = -0 + a*(-1)      c - a*b = c + (-a)*b
type product struct {
	to, a, b, c uint32
}

// stage is a part of the body: products, and then other instructions. Each may read what came before it.
type stage struct {
	products []product
	others   []instruction
}

// fuse sets the stages, from the body. Each instruction goes to the first stage that has its operands.
func (c *compiler) fuse() {
	products := c.asProducts()
	// readable is the first stage whose products may read a register.
	readable := make([]int, len(c.initial))
	// computedIn is the stage that computes it.
	computedIn := make([]int, len(c.initial))
	stageAt := func(i int) *stage {
		if i == len(c.stages) {
			c.stages = append(c.stages, stage{})
		}
		return &c.stages[i]
	}
	for _, in := range c.needed(products) {
		if p, ok := products[in.to]; ok {
			i := max(readable[p.a], readable[p.b], readable[p.c])
			stageAt(i).products = append(stageAt(i).products, p)
			computedIn[in.to] = i
			readable[in.to] = i
		} else {
			i := max(computedIn[in.a], computedIn[in.b], computedIn[in.c])
			stageAt(i).others = append(stageAt(i).others, in)
			computedIn[in.to] = i
			readable[in.to] = i + 1
		}
	}
}

// asProducts returns the instructions of the body that can be written as products, by their registers.
func (c *compiler) asProducts() map[int32]product {
	one := c.emit(Number(1))
	minusOne := c.emit(Number(-1))
	minusZero := c.emit(Number(math.Copysign(0, -1)))
	products := map[int32]product{}
	multiplications := map[int32]instruction{}
	for _, in := range c.body {
		set := func(a, b, c int32) { products[in.to] = product{uint32(in.to), uint32(a), uint32(b), uint32(c)} }
		left, leftIsProduct := multiplications[in.a]
		right, rightIsProduct := multiplications[in.b]
		switch {
		case in.op == OpMul:
			multiplications[in.to] = in
			set(in.a, in.b, minusZero)
		case in.op == OpNeg:
			set(in.a, minusOne, minusZero)
		case in.op == OpAdd && rightIsProduct:
			set(right.a, right.b, in.a)
		case in.op == OpAdd && leftIsProduct:
			set(left.a, left.b, in.b)
		case in.op == OpAdd:
			set(in.b, one, in.a)
		case in.op == OpSub && rightIsProduct && !c.varies[right.a]:
			set(c.negated(right.a), right.b, in.a)
		case in.op == OpSub && rightIsProduct && !c.varies[right.b]:
			set(right.a, c.negated(right.b), in.a)
		case in.op == OpSub:
			set(in.b, minusOne, in.a)
		}
	}
	return products
}

// negated returns a register that Prepare sets to the negative of a fixed one.
func (c *compiler) negated(register int32) int32 {
	return c.add(instruction{op: OpNeg, a: register, b: register, c: register})
}

// needed returns the body without the multiplications that sums have taken in, and that nothing else reads.
func (c *compiler) needed(products map[int32]product) []instruction {
	read := make([]bool, len(c.initial))
	for _, register := range c.Outputs {
		read[register] = true
	}
	for _, in := range c.body {
		operands := []uint32{uint32(in.a), uint32(in.b), uint32(in.c)}
		if p, ok := products[in.to]; ok {
			operands = []uint32{p.a, p.b, p.c}
		}
		for _, register := range operands {
			read[register] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(c.body), func(in instruction) bool { return !read[in.to] })
}

// runStages is the hot loop of a fit. The registers are all of the program's, so no index needs a check.
func runStages(stages []stage, registers []float64) {
	first := unsafe.Pointer(unsafe.SliceData(registers))
	at := func(register uint32) *float64 { return (*float64)(unsafe.Add(first, 8*uintptr(register))) }
	for i := range stages {
		for _, p := range stages[i].products {
			*at(p.to) = *at(p.c) + float64(*at(p.a)**at(p.b)) // the conversion keeps the rounding of the product
		}
		for _, in := range stages[i].others {
			if in.op == OpDiv {
				registers[in.to] = registers[in.a] / registers[in.b]
			} else {
				registers[in.to] = in.compute(registers[in.a], registers[in.b], registers[in.c])
			}
		}
	}
}
