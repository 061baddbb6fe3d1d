package main

import (
	"go/ast"
	goconstant "go/constant"
	"go/token"
	"go/types"
	"log"
	"strings"
)

// A scope gives each name a *node, a place, a local array, or one of the loops' indices.
type scope map[string]any

type (
	array     map[int32]*node
	laneIndex struct{}
	rowIndex  struct{}
)

func fail(at ast.Node) { log.Fatalf("%s: cannot compile this", files.Position(at.Pos())) }

func compile(f *ast.FuncDecl) *kernel {
	k, s := &kernel{name: strings.TrimSuffix(f.Name.Name, "Generic")}, scope{}
	for _, field := range f.Type.Params.List {
		t := info.TypeOf(field.Type)
		for _, name := range field.Names {
			align := int(sizes.Alignof(t))
			p := &parameter{name: name.Name, text: types.ExprString(field.Type), number: len(k.parameters), offset: (k.frame + align - 1) / align * align}
			if slice, ok := t.(*types.Slice); ok {
				p.stride = int(sizes.Sizeof(slice.Elem()))
			}
			k.parameters, k.frame, s[p.name] = append(k.parameters, p), p.offset+int(sizes.Sizeof(t)), place{base: p}
		}
	}
	loop := f.Body.List[0].(*ast.RangeStmt)
	if over, ok := s[types.ExprString(loop.X)].(place); ok {
		k.over, s[types.ExprString(loop.Key)] = over.base, rowIndex{}
		loop = loop.Body.List[0].(*ast.RangeStmt)
	}
	if len(f.Body.List) != 1 || types.ExprString(loop.X) != "Count" {
		fail(loop)
	}
	s[types.ExprString(loop.Key)] = laneIndex{}
	k.block(loop.Body, s)
	return k
}

// block compiles statements, and returns what they return.
func (k *kernel) block(b *ast.BlockStmt, s scope) *node {
	for _, statement := range b.List {
		switch st := statement.(type) {
		case *ast.ReturnStmt:
			return k.number(st.Results[0], s)
		case *ast.ExprStmt:
			k.call(st.X.(*ast.CallExpr), s)
		case *ast.DeclStmt:
			s[st.Decl.(*ast.GenDecl).Specs[0].(*ast.ValueSpec).Names[0].Name] = array{}
		case *ast.RangeStmt:
			for i := range k.index(st.X, s) {
				s[types.ExprString(st.Key)] = constant(i)
				k.block(st.Body, s)
			}
		case *ast.AssignStmt:
			var values []*node
			for _, e := range st.Rhs {
				values = append(values, k.number(e, s))
			}
			if st.Tok != token.ASSIGN && st.Tok != token.DEFINE {
				values[0] = k.binary(strings.TrimSuffix(st.Tok.String(), "="), k.number(st.Lhs[0], s), values[0])
			}
			for i, e := range st.Lhs {
				k.assign(e, values[i], s)
			}
		default:
			fail(st)
		}
	}
	return nil
}

func (k *kernel) assign(to ast.Expr, v *node, s scope) {
	element, ok := to.(*ast.IndexExpr)
	if !ok {
		s[to.(*ast.Ident).Name] = v
	} else if local, ok := k.evaluate(element.X, s).(array); ok {
		local[k.index(element.Index, s)] = v
	} else if k.evaluate(element.Index, s) == (laneIndex{}) {
		k.emit(&node{op: "store", x: k.vector(v), at: k.evaluate(element.X, s).(place)})
	} else {
		fail(to)
	}
}

func (k *kernel) index(e ast.Expr, s scope) int32 {
	n := k.number(e, s)
	if !n.isConstant() {
		fail(e)
	}
	return n.constant
}

func (k *kernel) number(e ast.Expr, s scope) *node { return k.evaluate(e, s).(*node) }

// evaluate reads an int32 from its place, and leaves anything larger where it is.
func (k *kernel) evaluate(e ast.Expr, s scope) any {
	v := k.expression(e, s)
	if at, ok := v.(place); ok && info.TypeOf(e) == types.Typ[types.Int32] {
		if at.base.text == "int32" {
			return k.emit(&node{op: "parameter", at: at})
		}
		return k.emit(&node{op: "broadcast", at: at})
	}
	return v
}

func (k *kernel) expression(e ast.Expr, s scope) any {
	if v := info.Types[e].Value; v != nil {
		c, _ := goconstant.Int64Val(v)
		return constant(int32(c))
	}
	switch e := e.(type) {
	case *ast.Ident:
		return s[e.Name]
	case *ast.ParenExpr:
		return k.expression(e.X, s)
	case *ast.CallExpr:
		return k.call(e, s)
	case *ast.BinaryExpr:
		return k.binary(e.Op.String(), k.number(e.X, s), k.number(e.Y, s))
	case *ast.UnaryExpr:
		switch e.Op {
		case token.SUB:
			return k.binary("-", constant(0), k.number(e.X, s))
		case token.XOR:
			return k.binary("^", k.number(e.X, s), constant(-1))
		}
	case *ast.SelectorExpr:
		at, selection := k.expression(e.X, s).(place), info.Selections[e]
		t := selection.Recv().(*types.Pointer).Elem()
		for _, i := range selection.Index() {
			var fields []*types.Var
			for f := range t.Underlying().(*types.Struct).Fields() {
				fields = append(fields, f)
			}
			at.offset, t = at.offset+int(sizes.Offsetsof(fields)[i]), fields[i].Type()
		}
		return at
	case *ast.IndexExpr:
		return k.element(e, s)
	}
	fail(e)
	return nil
}

func (k *kernel) element(e *ast.IndexExpr, s scope) any {
	whole := k.expression(e.X, s)
	if local, ok := whole.(array); ok {
		return local[k.index(e.Index, s)]
	}
	at := whole.(place)
	switch index := k.evaluate(e.Index, s).(type) {
	case laneIndex:
		return k.emit(&node{op: "load", at: at})
	case *node:
		if !index.isConstant() {
			return k.emit(&node{op: "gather", x: index, at: at})
		}
		at.offset += int(index.constant) * int(sizes.Sizeof(info.TypeOf(e)))
	}
	return at // a slice's pointer moves with the outer loop
}

func (k *kernel) call(e *ast.CallExpr, s scope) *node {
	name := types.ExprString(e.Fun)
	switch name {
	case "int32":
		return k.number(e.Args[0], s)
	case "abs", "logarithm":
		return k.emit(&node{op: name, x: k.number(e.Args[0], s)})
	case "min", "max":
		return k.binary(name, k.number(e.Args[0], s), k.number(e.Args[1], s))
	case "quotient":
		return k.emit(&node{op: name, x: k.vector(k.number(e.Args[0], s)), y: k.number(e.Args[1], s)})
	}
	inner, arguments := scope{}, e.Args
	for _, field := range functions[name].Type.Params.List {
		for _, parameter := range field.Names {
			inner[parameter.Name], arguments = k.evaluate(arguments[0], s), arguments[1:]
		}
	}
	return k.block(functions[name].Body, inner)
}
