package main

import (
	"io"
	"reflect"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nighthaul/nighthaul/cmd/internal/inspection"
	"github.com/nighthaul/nighthaul/cmd/internal/published"
	"github.com/nighthaul/nighthaul/cmd/internal/released"
	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

func TestReleasedCommandsAndFlagsRemain(t *testing.T) {
	names := released.Names{}
	root := newRootCommand(&app{stdout: io.Discard, stderr: io.Discard})
	root.InitDefaultVersionFlag()
	root.InitDefaultCompletionCmd()
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		names.Add(cmd.Name())
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			names.Add(cmd.Name(), "--"+flag.Name, flag.Value.Type(), flag.DefValue)
			if flag.Shorthand != "" {
				names.Add(cmd.Name(), "--"+flag.Name, "-"+flag.Shorthand)
			}
		})
	}
	names.Check(t, "testdata/released-commands.txt")
}

// The file sets every released key in every place where it may stand, and Load refuses a key that it does not know.
func TestReleasedConfigKeysRemain(t *testing.T) {
	if _, err := configs.Load("testdata/released-config.toml"); err != nil {
		t.Error(err)
	}
}

func TestReleasedJSONFieldsRemain(t *testing.T) {
	names := released.Names{}
	for label, value := range map[string]reflect.Type{
		"plan.json": reflect.TypeFor[plan.Plan](),

		// What the commands print with --json.
		"backup":           reflect.TypeFor[backupReport](),
		"check":            reflect.TypeFor[checkReport](),
		"compact":          reflect.TypeFor[daemon.Compacted](),
		"diff":             reflect.TypeFor[report.Changes](),
		"history":          reflect.TypeFor[storage.Run](),
		"init":             reflect.TypeFor[initReport](),
		"inspect":          reflect.TypeFor[inspection.Records](),
		"next":             reflect.TypeFor[daemon.Slot](),
		"plan,show,export": reflect.TypeFor[runReport](),
		"replay":           reflect.TypeFor[replayReport](),
		"restore":          reflect.TypeFor[daemon.Restored](),
		"solve":            reflect.TypeFor[published.Answer](),
		"status":           reflect.TypeFor[daemon.Status](),
		"validate":         reflect.TypeFor[validateReport](),
		"version":          reflect.TypeFor[versionReport](),
		"what-if":          reflect.TypeFor[daemon.Trial](),

		// What is sent over the control socket. The end-to-end tests hold its operations and their answers.
		"socket:edit":      reflect.TypeFor[daemon.Edit](),
		"socket:filter":    reflect.TypeFor[daemon.Filter](),
		"socket:overrides": reflect.TypeFor[daemon.Overrides](),
		"socket:progress":  reflect.TypeFor[daemon.Progress](),
	} {
		names.AddFields(label, value)
	}
	names.Check(t, "testdata/released-json.txt")
}
