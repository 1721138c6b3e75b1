// Command ellzero solves optimization problems with hard sparsity. Run
// ellzero --help for its commands.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/ellzero/ellzero/internal/app/bridge"
	"github.com/ellzero/ellzero/internal/app/cli"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

func main() {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe becomes an error from Write
	memory.PaceCollector()
	if len(os.Args) > 1 && os.Args[1] == bridge.Command {
		signal.Ignore(os.Interrupt) // the terminal sends it to the caller too, who decides
		os.Exit(bridge.Main(os.Args[2:], cli.Configure, os.Stdin, os.Stdout, os.Stderr))
	}
	// The first signal asks for the best answer so far; a second ends the program.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
