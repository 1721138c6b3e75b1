// Package cli is the command line: flags, help, progress, completion and exit
// codes around a request. It keeps no global state, so several commands may run
// at once in one process.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/app/request"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// Exit codes.
const (
	exitSolved      = 0
	exitNoSolution  = 1
	exitUsage       = 2 // also bad input and output that could not be written
	exitInterrupted = 130
)

// An invocation is one run of the program.
type invocation struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	code           int // the exit code, unless the command fails
}

// Main runs the command in args, which leave out the program's name, and
// returns the exit code. Cancelling ctx interrupts it.
func Main(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	in := &invocation{stdin: stdin, stdout: stdout, stderr: stderr, code: exitSolved}
	root := in.rootCommand()
	offerValues(root, args)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case errors.Is(err, context.Canceled):
		in.say("ellzero: interrupted before solving began")
		return exitInterrupted
	case err != nil:
		in.say("ellzero: " + strings.TrimSpace(err.Error()))
		if cmd == root && len(args) > 0 && filepath.Ext(args[0]) != "" {
			in.say("For a file of prices, run ellzero portfolio " + args[0])
		} else if cmd == root {
			in.say("For the commands, see ellzero --help")
		}
		return exitUsage
	}
	return in.code
}

func (in *invocation) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "ellzero",
		Short: "ellzero solves optimization problems with hard sparsity, such as a portfolio of few holdings.",
		Example: `  ellzero portfolio --sample -k 10
  ellzero portfolio prices.csv -k 20 --min-weight 1%
  ellzero rebalance prices.csv --holdings positions.csv --cash 5000
  ellzero regress players.csv --target Salary -k 5
  ellzero solve model.mps -k 50`,
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetIn(in.stdin)
	root.SetOut(in.stdout)
	root.SetErr(in.stderr)
	root.Flags().Bool("version", false, "print the version") // without cobra's -v, which means verbose here
	root.AddCommand(in.batchCommand(), in.sampleCommand())
	for _, name := range request.Commands() {
		about, _ := request.Describe(name) // which knows every name that it lists
		root.AddCommand(in.newCommand(about).cobra)
	}
	return root
}

// release is the version that tools/release sets through the linker.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// say writes a message to stderr, where a failure has nowhere to be reported.
func (in *invocation) say(message string) {
	for line := range strings.SplitSeq(setting.Spell(message, spellInMessage), "\n") {
		_, _ = fmt.Fprintln(in.stderr, report.Printable(strings.ReplaceAll(line, "\t", "  ")))
	}
}
