package cli

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/request"
)

// jobSyntax reads the arguments of a batch's job as a command line.
type jobSyntax struct{}

func (jobSyntax) Parse(args []string) (r request.Request, files request.Files, err error) {
	about, err := request.Describe(args[0])
	if err != nil || !solves(about) {
		return r, files, fmt.Errorf(`%.40q is not a solving command: start "args" with portfolio, frontier, backtest, regress, nearest-corr or solve`, args[0])
	}
	c := new(invocation).newCommand(about)
	(&cobra.Command{Use: "ellzero"}).AddCommand(c.cobra) // for its name in messages
	if err := c.cobra.ParseFlags(args[1:]); errors.Is(err, pflag.ErrHelp) {
		return r, files, errors.New("--help solves nothing: leave it out")
	} else if err != nil {
		return r, files, flagError(c.cobra, err)
	}
	files, err = c.complete(c.cobra.Flags().Args())
	return c.request, files, err
}

var outputFlag = regexp.MustCompile(`^(-[a-z]*o|--output|--export)`)

func (jobSyntax) MayWrite(args []string) bool {
	return slices.ContainsFunc(args, outputFlag.MatchString)
}
