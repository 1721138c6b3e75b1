package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/batch"
	"github.com/ellzero/ellzero/internal/input/market"
)

func (in *invocation) sampleCommand() *cobra.Command {
	var config config
	var account bool
	cmd := &cobra.Command{
		Use:   "sample DIR",
		Short: "Write the files of a made-up mandate or account",
		Long: `Write the files of a made-up fund into the folder DIR: a factor model, forecasts,
a benchmark, current weights, limits, and a mandate.toml that names them all.
With --account, write those of ellzero rebalance --sample instead.

The files are the same on every platform. None is written if any exists already.
Exit codes: 0 written, 2 bad usage or nothing could be written.`,
		Example: `  ellzero sample fund
  ellzero portfolio --config fund/mandate.toml -o report.html
  ellzero sample client --account
  ellzero rebalance --config client/account.toml -o orders.csv`,
		RunE: func(cmd *cobra.Command, dirs []string) error {
			dirs, err := config.apply(cmd, dirs)
			if err != nil {
				return err
			}
			if len(dirs) != 1 || dirs[0] == "" {
				return errors.New("give one folder for the files, as in ellzero sample fund")
			}
			if account {
				return in.writeSample(dirs[0], market.SampleAccount(), "find the orders", "rebalance")
			}
			return in.writeSample(dirs[0], market.SampleMandate(), "solve the mandate", "portfolio")
		},
	}
	addFlags(cmd, section{"Flags", config.after(func(f *pflag.FlagSet) {
		f.BoolVar(&account, "account", false, "write a taxable account: prices, tax lots, a benchmark and an account.toml")
	})})
	return cmd
}

// writeSample writes the files, of which the first is a config for the command.
func (in *invocation) writeSample(dir string, files []market.SampleFile, aim, command string) error {
	if err := createAll(dir, files); err != nil {
		return err
	}
	var listing []byte
	for _, file := range files {
		listing = fmt.Appendf(listing, "%-14s  %s\n", file.Name, file.About)
	}
	listing = fmt.Appendf(listing, "\nAll of it is made up. To %s, run\n  ellzero %s --config %s\n",
		aim, command, batch.Quote(filepath.Join(dir, files[0].Name)))
	return (&console{invocation: in}).write(listing)
}

// createAll writes every file or none, and overwrites nothing.
func createAll(dir string, files []market.SampleFile) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("%w; choose a folder that can be written to", err)
	}
	var created []string
	for _, file := range files {
		path := filepath.Join(dir, file.Name)
		out, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			created = append(created, path)
			_, err = out.Write(file.Content)
			err = cmp.Or(err, out.Close())
		}
		if err == nil {
			continue
		}
		for _, path := range created {
			_ = os.Remove(path) // the first error is the one to report
		}
		if errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("%s exists already, so nothing was written; choose another folder", path)
		}
		return fmt.Errorf("nothing was written: %w", err)
	}
	return nil
}
