package api_test

import (
	"cmp"
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// commands gives the command that prints each type of package report.
var commands = map[string]string{
	"Backtest": "backtest", "Batch": "batch", "Correlation": "nearest-corr", "Frontier": "frontier",
	"Model": "solve", "Portfolio": "portfolio", "Prediction": "predict", "Rebalance": "rebalance", "Regression": "regress",
}

// The fields are read from the types that are encoded, so those that only some
// runs print are seen too.
func TestJSON(t *testing.T) {
	var lines []string
	add := func(name string, object types.Type) {
		fields := jsonFields(name+" ", object)
		if !slices.Contains(fields, name+" .format number") {
			t.Errorf("the JSON of %s has no field format", name)
		}
		lines = append(lines, fields...)
	}
	reports := load(t, module+"/internal/app/report")
	contract := reports.Scope().Lookup("Report").Type().Underlying().(*types.Interface)
	for _, file := range reports.files {
		for _, decl := range file.Decls {
			f, ok := decl.(*ast.FuncDecl)
			if !ok || f.Recv == nil || f.Name.Name != "object" || !types.Implements(reports.info.TypeOf(f.Recv.List[0].Type), contract) {
				continue
			}
			name := strings.TrimPrefix(types.ExprString(f.Recv.List[0].Type), "*")
			if commands[name] == "" {
				t.Fatalf("report.%s is new: add it to commands", name)
			}
			last := f.Body.List[len(f.Body.List)-1].(*ast.ReturnStmt)
			add(commands[name], reports.info.TypeOf(last.Results[0]))
		}
	}
	add("batch-result", load(t, module+"/internal/app/batch").Scope().Lookup("record").Type())
	compare(t, "json.txt", lines)
}

// jsonFields returns a line for each field at any depth of a struct: its path,
// its kind of value, and whether it may be null or absent.
func jsonFields(path string, t types.Type) (lines []string) {
	switch u := t.Underlying().(type) {
	case *types.Pointer:
		return jsonFields(path, u.Elem())
	case *types.Slice:
		return jsonFields(path+"[]", u.Elem())
	case *types.Struct:
		for i := range u.NumFields() {
			f := u.Field(i)
			name, options, _ := strings.Cut(reflect.StructTag(u.Tag(i)).Get("json"), ",")
			if f.Embedded() && name == "" {
				lines = append(lines, jsonFields(path, f.Type())...)
			} else if f.Exported() && name != "-" {
				inner, kind := path+"."+cmp.Or(name, f.Name()), jsonKind(f.Type())
				if strings.Contains(options, "omit") {
					kind = strings.TrimSuffix(kind, " or null") + " or absent"
				}
				lines = append(lines, inner+" "+kind)
				if !encodesItself(f.Type()) {
					lines = append(lines, jsonFields(inner, f.Type())...)
				}
			}
		}
	}
	return lines
}

func jsonKind(t types.Type) string {
	if encodesItself(t) {
		return "object"
	}
	switch u := t.Underlying().(type) {
	case *types.Pointer:
		return jsonKind(u.Elem()) + " or null"
	case *types.Slice:
		return "[" + jsonKind(u.Elem()) + "]"
	case *types.Basic:
		if u.Info()&types.IsNumeric != 0 {
			return "number"
		}
		return u.Name()
	case *types.Interface:
		return "any"
	}
	return "object"
}

// encodesItself is true of the objects whose keys are not ours, such as weights.
func encodesItself(t types.Type) bool {
	return types.NewMethodSet(t).Lookup(nil, "MarshalJSON") != nil
}
