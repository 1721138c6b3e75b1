package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/request"
)

// offerValues tells a shell what may follow each flag of root's commands: its
// words, or nothing for a number. Other flags keep the default, a file's name.
// Cobra holds these for the life of the process, so they are registered only
// when a shell asks.
func offerValues(root *cobra.Command, args []string) {
	if len(args) == 0 || args[0] != cobra.ShellCompRequestCmd && args[0] != cobra.ShellCompNoDescRequestCmd {
		return
	}
	for _, cmd := range root.Commands() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			var words []string
			switch v := f.Value.(type) {
			case settingFlag:
				if v.Kind == request.Text || v.Kind == request.Switch {
					return
				}
				words = v.Words
			case value:
			default:
				return
			}
			// The flag exists and is visited once, so this cannot fail.
			_ = cmd.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
		})
	}
}
