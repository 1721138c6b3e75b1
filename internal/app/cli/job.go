package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/batch"
)

// A job is a command's part in a batch.
type job struct {
	threads int
	cache   *batch.Cache // nil if the command is only to name its inputs
	inputs  []string
}

// errOnlyNamed ends a command that has named its inputs and is not to run.
var errOnlyNamed = errors.New("the inputs are named")

// begin takes the place of the output flags, once a command knows its inputs.
func (j *job) begin(s *solver, inputs []string) error {
	if slices.Contains(inputs, "-") {
		return errors.New("a job cannot read standard input (-): save the data to a file")
	}
	if j.cache == nil {
		j.inputs = slices.DeleteFunc(slices.Clone(inputs), func(path string) bool { return path == "" })
		return errOnlyNamed
	}
	s.json, s.verbose = true, false
	s.options.Threads = min(cmp.Or(s.options.Threads, j.threads), j.threads)
	return nil
}

// jobProgram runs the solving commands for a batch.
type jobProgram struct{}

// execute runs the command in args as the job j.
func (jobProgram) execute(ctx context.Context, args []string, j *job, stdout io.Writer) (*cobra.Command, error) {
	in := &invocation{stdin: strings.NewReader(""), stdout: stdout, stderr: io.Discard, job: j}
	build, ok := map[string]func() *cobra.Command{
		"portfolio": in.portfolioCommand, "frontier": in.frontierCommand, "backtest": in.backtestCommand,
		"regress": in.regressCommand, "nearest-corr": in.nearestCorrCommand, "solve": in.modelCommand,
	}[args[0]]
	if !ok {
		return nil, fmt.Errorf(`%.40q is not a solving command: start "args" with portfolio, frontier, backtest, regress, nearest-corr or solve`, args[0])
	}
	cmd := build()
	(&cobra.Command{Use: "ellzero"}).AddCommand(cmd) // for its name in messages
	if err := cmd.ParseFlags(args[1:]); errors.Is(err, pflag.ErrHelp) {
		return nil, errors.New("--help solves nothing: leave it out")
	} else if err != nil {
		return nil, flagError(cmd, err)
	}
	cmd.SetContext(ctx)
	return cmd, cmd.RunE(cmd, cmd.Flags().Args())
}

func (p jobProgram) Files(args []string) (batch.Files, error) {
	var j job
	cmd, err := p.execute(context.Background(), args, &j, io.Discard)
	if !errors.Is(err, errOnlyNamed) {
		return batch.Files{}, err
	}
	files := batch.Files{Inputs: j.inputs}
	for _, name := range []string{"output", "export"} {
		if f := cmd.Flag(name); f != nil && f.Value.String() != "" {
			files.Outputs = append(files.Outputs, f.Value.String())
		}
	}
	return files, nil
}

var outputFlag = regexp.MustCompile(`^(-[a-z]*o|--output|--export)`)

func (jobProgram) MayWrite(args []string) bool {
	return slices.ContainsFunc(args, outputFlag.MatchString)
}

func (p jobProgram) Run(ctx context.Context, args []string, threads int, cache *batch.Cache) (json.RawMessage, error) {
	var result bytes.Buffer
	_, err := p.execute(ctx, args, &job{threads: threads, cache: cache}, &result)
	return result.Bytes(), err
}
