package main

import (
	"fmt"
	"go/types"
	"strings"
)

// describe returns what a program may rely on in a package. A compatible change
// only adds lines, and any other change takes one away.
func describe(pkg *types.Package) (facts []string) {
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		for _, fact := range factsOf(object) {
			facts = append(facts, pkg.Name()+"."+name+fact)
		}
	}
	return facts
}

func factsOf(object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf(" const %s = %s", spell(object.Type()), object.Val().ExactString())}
	case *types.Var:
		return []string{" var " + spell(object.Type())}
	case *types.Func:
		return []string{" " + spell(object.Type())}
	}
	return append(typeFacts(object.Type()), methodFacts(object.Type())...)
}

func typeFacts(t types.Type) (facts []string) {
	head := " type"
	if named, ok := t.(*types.Named); ok {
		head += spellParameters(named.TypeParams())
	}
	structure, ok := t.Underlying().(*types.Struct)
	if !ok {
		// An interface is one line, since a further method breaks those who implement it.
		return []string{head + " " + spell(t.Underlying())}
	}
	facts = append(facts, head+" struct")
	if types.Comparable(t) {
		facts = append(facts, " is comparable")
	}
	for field := range structure.Fields() {
		if field.Exported() {
			facts = append(facts, "."+field.Name()+" field "+spell(field.Type()))
		}
	}
	return facts
}

func methodFacts(t types.Type) (facts []string) {
	for i, receiver := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				facts = append(facts, fmt.Sprintf(".%s on a %s, %s", method.Obj().Name(), []string{"value", "pointer"}[i], spell(method.Type())))
			}
		}
	}
	return facts
}

// spell writes a type without the names of parameters, which are free to change.
func spell(t types.Type) string {
	switch t := t.(type) {
	case *types.Signature:
		text := "func" + spellParameters(t.TypeParams()) + spellTuple(t.Params(), t.Variadic())
		if t.Results().Len() > 0 {
			text += " " + spellTuple(t.Results(), false)
		}
		return text
	case *types.Interface:
		if t.IsMethodSet() {
			var methods []string
			for method := range t.Methods() {
				methods = append(methods, method.Name()+" "+spell(method.Type()))
			}
			return "interface{" + strings.Join(methods, "; ") + "}"
		}
	}
	return types.TypeString(t, (*types.Package).Name)
}

func spellTuple(tuple *types.Tuple, variadic bool) string {
	var list []string
	for v := range tuple.Variables() {
		list = append(list, spell(v.Type()))
	}
	if variadic {
		list[len(list)-1] = "..." + strings.TrimPrefix(list[len(list)-1], "[]")
	}
	return "(" + strings.Join(list, ", ") + ")"
}

func spellParameters(parameters *types.TypeParamList) (text string) {
	for p := range parameters.TypeParams() {
		text += fmt.Sprintf("[%s %s]", p, spell(p.Constraint()))
	}
	return text
}
