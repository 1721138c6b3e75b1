// Kernelgen writes the assembly of package kernel and its Go declarations.
//
// Each routine is described once, in terms of vectors of any width, and emitted
// for AVX2 and for AVX-512. It takes its signature from its plain Go twin.
// Package neon describes the routines for arm64.
// Run it with "go generate ./internal/numeric/kernel".
package main

import (
	"flag"
	"fmt"
	"go/types"
	"log"
	"os"
	"path/filepath"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

// assemblyTags is the build constraint of the assembly.
const assemblyTags = "amd64 && gc && !purego"

// A routine is emitted as name+"AVX2" and name+"AVX512"; its twin is name+"Go".
type routine struct {
	name     string
	emit     func(*emitter)
	avx2Only bool
}

var routines = []routine{
	{name: "dot", emit: dot},
	{name: "axpy", emit: axpy},
	{name: "addSquares", emit: addSquares},
	{name: "scale", emit: scale},
	{name: "maxAbs", emit: maxAbs},
	{name: "mulVec", emit: mulVec},
	{name: "addMulVecT", emit: addMulVecT},
	{name: "combine", emit: combine},
	{name: "rank1", emit: rank1},
	{name: "rank2", emit: rank2},
	{name: "swapScan", emit: swapScan},
	{name: "pairScan", emit: pairScan},
	{name: "multiplyTile", emit: multiplyTile},
	{name: "solveTile", emit: solveTile},
	{name: "transpose", emit: transpose, avx2Only: true},
	{name: "singleTile", emit: singleTile, avx2Only: true},
	{name: "narrow", emit: narrow, avx2Only: true},
	{name: "widen", emit: widen, avx2Only: true},
	{name: "coarseCombine", emit: coarseCombine, avx2Only: true},
	{name: "coarseRank1", emit: coarseRank1, avx2Only: true},
	{name: "coarseRank2", emit: coarseRank2, avx2Only: true},
	{name: "coarseScan", emit: coarseScan, avx2Only: true},
}

func main() {
	dir := flag.String("dir", ".", "directory of package kernel")
	flag.Parse()
	if err := generate(*dir); err != nil {
		log.Fatal(err)
	}
}

func generate(dir string) error {
	pkg, err := loadPackage(dir)
	if err != nil {
		return err
	}
	files := make(map[string][]byte)
	var stubs []stub
	for _, set := range []instructionSet{avx2, avx512} {
		e := newEmitter(set)
		for _, r := range routines {
			if r.avx2Only && set != avx2 {
				continue
			}
			twin, ok := pkg.Scope().Lookup(r.name + "Go").(*types.Func)
			if !ok {
				return fmt.Errorf("%s has no function %sGo", dir, r.name)
			}
			s := stub{r.name + set.suffix, twin}
			stubs = append(stubs, s)
			e.Function(s.name)
			e.Attributes(attr.NOSPLIT)
			e.Signature(gotypes.NewSignature(pkg, twin.Signature()))
			r.emit(e)
			e.VZEROUPPER()
			e.RET()
		}
		if files[set.file], err = assemble(e.Context); err != nil {
			return fmt.Errorf("%s: %w", set.file, err)
		}
	}
	files["stubs_amd64.go"] = goFile(assemblyTags, stubs, stub.declaration)
	files["stubs_other.go"] = goFile("!("+assemblyTags+")", stubs, stub.fallback)
	if err := addARM64(files, pkg); err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// assemble allocates registers and returns the text of an assembly file.
func assemble(ctx *build.Context) ([]byte, error) {
	ctx.ConstraintExpr("amd64,gc,!purego")
	file, err := ctx.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{Name: "kernelgen"}).Print(file)
}
