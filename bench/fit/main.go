// Fit shows what a constant of the planner does. It builds xcask with other
// values for it, loads some inputs with each build, and prints what came of it:
//
//	go run ./bench/fit planner/group.go wordingShare 0,0.15,0.3 a.xml b.xml
//
// It runs in the module's root, and changes no file.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	if len(os.Args) < 5 {
		log.Fatal("usage: fit FILE.go CONSTANT VALUE,VALUE... INPUT...")
	}
	if err := run(os.Args[1], os.Args[2], strings.Split(os.Args[3], ","), os.Args[4:]); err != nil {
		log.Fatal(err)
	}
}

func run(file, name string, values, inputs []string) (err error) {
	dir, err := os.MkdirTemp("", "xcask-fit")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	for _, value := range values {
		xcask, err := build(dir, file, name, value)
		if err != nil {
			return err
		}
		for _, input := range inputs {
			outcome, err := load(xcask, filepath.Join(dir, "fit.xcask"), input)
			if err != nil {
				return err
			}
			fmt.Printf("%s = %s\t%s\t%s\n", name, value, filepath.Base(input), outcome)
		}
	}
	return nil
}

// build builds xcask with an overlay in which a constant has another value.
func build(dir, file, name, value string) (xcask string, _ error) {
	source, err := os.ReadFile(file)
	if err != nil {
		return "", err
	}
	changed, err := withValue(string(source), name, value)
	if err != nil {
		return "", fmt.Errorf("%s: %w", file, err)
	}
	xcask, copied, overlay := filepath.Join(dir, "xcask.exe"), filepath.Join(dir, "changed.go"), filepath.Join(dir, "overlay.json")
	replace, err := json.Marshal(map[string]map[string]string{"Replace": {file: copied}})
	if err = errors.Join(err, os.WriteFile(copied, []byte(changed), 0o600), os.WriteFile(overlay, replace, 0o600)); err != nil {
		return "", err
	}
	_, err = output("go", "build", "-overlay", overlay, "-o", xcask, "./cmd/xcask")
	return xcask, err
}

func withValue(source, name, value string) (string, error) {
	files := token.NewFileSet()
	tree, err := parser.ParseFile(files, "", source, 0)
	if err != nil {
		return "", err
	}
	for node := range ast.Preorder(tree) {
		if spec, ok := node.(*ast.ValueSpec); ok {
			if i := slices.IndexFunc(spec.Names, func(id *ast.Ident) bool { return id.Name == name }); i >= 0 && i < len(spec.Values) {
				return source[:files.Position(spec.Values[i].Pos()).Offset] + value + source[files.Position(spec.Values[i].End()).Offset:], nil
			}
		}
	}
	return "", fmt.Errorf("there is no constant %s", name)
}

func load(xcask, store, input string) (outcome string, err error) {
	if _, err := output(xcask, "load", store, input); err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.Remove(store)) }()
	described, err := output(xcask, "plan", store, "--format", "json")
	if err != nil {
		return "", err
	}
	var plan struct {
		CostMS  float64 `json:"cost_ms"`
		Subsets []struct {
			Stored int64 `json:"stored_bytes"`
			Blocks int   `json:"blocks"`
		} `json:"subsets"`
	}
	stored, blocks := int64(0), 0
	err = json.Unmarshal(described, &plan)
	for _, s := range plan.Subsets {
		stored, blocks = stored+s.Stored, blocks+s.Blocks
	}
	return fmt.Sprintf("%d bytes\t%d subsets\t%d blocks\t%.1f ms to decode", stored, len(plan.Subsets), blocks, plan.CostMS), err
}

func output(name string, args ...string) ([]byte, error) {
	out, err := exec.Command(name, args...).Output()
	if failed, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s %s: %w\n%s", name, args[0], err, failed.Stderr)
	}
	return out, err
}
