package expr

import (
	"errors"
	"fmt"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/parser/lexer"

	"github.com/pendolo/pendolo/internal/fault"
)

// MaxLength is the limit on the text of one expression, in bytes.
const MaxLength = 4096

const syntaxRemedy = "use numbers, names, + - * / ^, comparisons, c ? a : b and functions such as exp(x)"

var (
	arithmetic = map[string]Op{
		"+": OpAdd, "-": OpSub, "*": OpMul, "/": OpDiv, "^": OpPow, "**": OpPow,
		"<": OpLess, "<=": OpLessEqual, "==": OpEqual,
	}
	functionsOfOne = map[string]Op{
		"exp": OpExp, "log": OpLog, "sqrt": OpSqrt, "sin": OpSin, "cos": OpCos, "tanh": OpTanh,
		"abs": OpAbs, "floor": OpFloor,
	}
	functionsOfTwo = map[string]Op{"min": OpMin, "max": OpMax, "pow": OpPow, "lag": OpLag}
	functionNames  = strings.Fields("exp log sqrt sin cos tanh abs floor min max pow lag")
)

// Parse reads an expression. Its errors are bad input without a position.
func Parse(text string) (*Node, error) {
	if len(text) > MaxLength {
		return nil, fault.New(fmt.Sprintf("an expression of %d bytes is past the limit of %d", len(text), MaxLength),
			"name its parts as parameters")
	}
	if strings.TrimSpace(text) == "" {
		return nil, fault.New("the expression is empty", syntaxRemedy)
	}
	// The parser would take these for comments, and drop the rest of the formula.
	if strings.Contains(text, "//") || strings.Contains(text, "/*") {
		return nil, unreadable(text, "two operators in a row", syntaxRemedy)
	}
	// The text is first read as it stands, so that an error counts the user's own characters.
	tree, err := parser.Parse(text)
	if err == nil && (strings.Contains(text, "not") || strings.Contains(text, "!")) {
		tree, err = parser.Parse(bracketNegations(text))
	}
	if located, ok := errors.AsType[*file.Error](err); ok {
		cause := strings.Replace(located.Message, "token EOF", "end", 1)
		return nil, unreadable(text, fmt.Sprintf("%s at character %d", cause, located.Column+1), syntaxRemedy)
	}
	if err != nil {
		return nil, unreadable(text, err.Error(), syntaxRemedy)
	}
	c := converter{text: text}
	node := c.convert(tree.Node)
	if c.err != nil {
		return nil, c.err
	}
	return node, nil
}

// bracketNegations puts brackets round what each "not" or "!" negates, in a text that the parser accepts. As in R and
// Python, that is all up to the next "and", "or", "?", ":", comma or closing bracket. The parser alone would read
// "not t < 30" as "(not t) < 30".
func bracketNegations(text string) string {
	tokens, err := lexer.Lex(file.NewSource(text))
	if err != nil {
		return text
	}
	letters := []rune(text)
	var out strings.Builder
	unclosed := []int{0} // the brackets added, at each depth of the text's own
	for _, token := range tokens {
		depth := len(unclosed) - 1
		closes := token.Is(lexer.Bracket, ")", "]", "}")
		if closes || token.Is(lexer.EOF) || token.Is(lexer.Operator, "and", "&&", "or", "||", "?", ":", ",") {
			out.WriteString(strings.Repeat(")", unclosed[depth]))
			unclosed[depth] = 0
		}
		if token.Is(lexer.EOF) {
			break
		}
		out.WriteString(string(letters[token.From:token.To]) + " ")
		switch {
		case token.Is(lexer.Operator, "not", "!"):
			out.WriteString("(")
			unclosed[depth]++
		case closes:
			unclosed = unclosed[:max(depth, 1)]
		case token.Is(lexer.Bracket):
			unclosed = append(unclosed, 0)
		}
	}
	return out.String()
}

func unreadable(text, cause, remedy string) error {
	return fault.New(fmt.Sprintf("cannot read the expression %q: %s", text, cause), remedy)
}

// converter turns the parser's tree, which has a whole language, into ours. It keeps the first error.
type converter struct {
	text  string
	nodes int
	err   error
}

func (c *converter) refuse(cause, remedy string) *Node {
	if c.err == nil {
		c.err = unreadable(c.text, cause, remedy)
	}
	return Number(0)
}

func (c *converter) convert(node ast.Node) *Node {
	// The parser shares the middle term of a < b < c, so nesting those doubles the tree each time.
	c.nodes++
	if c.nodes > 2*MaxLength {
		return c.refuse("it is too deeply nested", "name its parts as parameters")
	}
	switch n := node.(type) {
	case *ast.IntegerNode:
		return Number(float64(n.Value))
	case *ast.FloatNode:
		return Number(n.Value)
	case *ast.IdentifierNode:
		if n.Value != "" {
			return Name(n.Value)
		}
	case *ast.UnaryNode:
		return unary(n.Operator, c.convert(n.Node))
	case *ast.BinaryNode:
		return c.binary(n.Operator, c.convert(n.Left), c.convert(n.Right))
	case *ast.ConditionalNode:
		return Apply(OpIf, c.convert(n.Cond), c.convert(n.Exp1), c.convert(n.Exp2))
	case *ast.BuiltinNode:
		return c.call(n.Name, n.Arguments)
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return c.call(callee.Value, n.Arguments)
		}
	}
	return c.refuse("it is not arithmetic", syntaxRemedy)
}

func not(n *Node) *Node { return Apply(OpEqual, n, Number(0)) }

func and(a, b *Node) *Node { return Apply(OpIf, a, not(not(b)), Number(0)) }

func unary(operator string, arg *Node) *Node {
	switch operator {
	case "-":
		return Apply(OpNeg, arg)
	case "+":
		return arg
	}
	return not(arg)
}

func (c *converter) binary(operator string, a, b *Node) *Node {
	if op, ok := arithmetic[operator]; ok {
		return Apply(op, a, b)
	}
	switch operator {
	case ">":
		return Apply(OpLess, b, a)
	case ">=":
		return Apply(OpLessEqual, b, a)
	case "!=":
		return not(Apply(OpEqual, a, b))
	case "and", "&&":
		return and(a, b)
	case "or", "||":
		return Apply(OpIf, a, Number(1), not(not(b)))
	}
	return c.refuse(fmt.Sprintf("there is no operator %q", operator), syntaxRemedy)
}

func (c *converter) call(name string, arguments []ast.Node) *Node {
	op := functionsOfOne[name]
	wanted := 1
	if op == OpNumber {
		op = functionsOfTwo[name]
		wanted = 2
	}
	if op == OpNumber {
		return c.refuse(fmt.Sprintf("there is no function %q", name), fault.Suggest(name, functionNames))
	}
	if len(arguments) != wanted {
		return c.refuse(fmt.Sprintf("%s has %d arguments", name, len(arguments)), fmt.Sprintf("give it %d", wanted))
	}
	args := make([]*Node, wanted)
	for i, argument := range arguments {
		args[i] = c.convert(argument)
	}
	if op != OpLag {
		return Apply(op, args...)
	}
	if args[0].Op != OpName {
		return c.refuse("lag takes a compartment or variable first", "write lag(X, tau)")
	}
	return &Node{Op: OpLag, Name: args[0].Name, Args: args[1:]}
}
