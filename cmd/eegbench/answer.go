package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
)

func (a *app) answerCommand() *cobra.Command {
	var reply daemon.Reply
	c := &cobra.Command{
		Use:   "answer --config BENCH ID [KEY=VALUE]...",
		Short: "Answer the prompt that a run of the daemon is waiting on",
		Long: "Answer the prompt that a run of the daemon is waiting on. With no KEY=VALUE the prompt is put to you\n" +
			"here. `eegbench status` shows the keys, and the id for --prompt.",
		Example: "  eegbench answer --config bench.yaml 20300131-k7f3qa\n" +
			"  eegbench answer --config bench.yaml 20300131-k7f3qa manual=yes no-damage=yes cables=no",
		Args: cobra.MinimumNArgs(1),
	}
	c.Flags().StringVar(&reply.Prompt, "prompt", "", "answer only the prompt with this `id`; one with no fields is then confirmed unasked")
	c.Flags().StringVar(&reply.Note, "note", "", "a `remark` for the record")
	return a.calling(c, func(ctx context.Context, d *client.Client, args []string) error {
		r, err := client.Get[daemon.Run](ctx, d, client.RunPath(args[0]))
		if err != nil {
			return err
		}
		if r.Prompt == nil || reply.Prompt != "" && reply.Prompt != r.Prompt.ID {
			return fmt.Errorf("no such prompt is open; %s", client.Outlook(r))
		}
		if len(args) > 1 || reply.Prompt != "" && len(r.Prompt.Fields) == 0 {
			if reply.Values, err = client.ParseAnswers(r.Prompt.Prompt, args[1:]); err != nil {
				return err
			}
		} else {
			a.terminal.Patience = 0
			answer, err := a.terminal.Ask(ctx, r.Prompt.Prompt)
			if err != nil {
				return fmt.Errorf("%w; give KEY=VALUE for each field, or --prompt %s to confirm", err, r.Prompt.ID)
			}
			reply.Values = answer.Values
		}
		reply.Prompt = r.Prompt.ID
		return a.describe(client.Post[daemon.Run](ctx, d, client.RunPath(r.ID)+"/answer", reply))
	})
}
