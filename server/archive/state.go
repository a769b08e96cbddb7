package archive

import (
	"errors"
	"os"
	"path/filepath"

	"dopusk/bundles"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster"
	"dopusk/server/internal/stores/embedded"
)

// openState also returns a folder for temporary files, which is the caller's until it closes the state.
func openState(o Options, restoring bool) (state *stores.State, scratch string, err error) {
	folder := embedded.Folder(o.State)
	switch {
	case o.Database == "" && o.Files == "":
		state, err = folder.Open(o.Log)
		return state, folder.Scratch(), err
	case o.Database == "" || o.Files == "":
		return nil, "", errors.New("--database and --files go together: give both, or neither")
	}
	open := folder.OpenTemporary
	if o.Serving {
		open = folder.OpenWorkplace // which stays, so it is made only if the start can succeed
		if err := cluster.Check(cluster.Options{Database: o.Database, Password: o.DatabasePassword, Files: o.Files}); err != nil {
			return nil, "", err
		}
	}
	local, err := open()
	if err != nil {
		return nil, "", err
	}
	state, err = cluster.Open(cluster.Options{
		Database: o.Database, Password: o.DatabasePassword, Files: o.Files, Existing: o.Existing && !restoring, Restoring: restoring,
		Spool: local.Spool, Scratch: local.Scratch, Name: serverName(o.State), Origin: originOf(o), Log: o.Log,
	})
	if err != nil {
		return nil, "", errors.Join(err, local.Close())
	}
	if state.Workplace = local; o.Serving && folder.Exists() {
		o.Log.Warn("the state folder holds the state of a single server, which is not used: `backup` and `restore` move it into the database", "state", o.State)
	}
	return state, local.Scratch, nil
}

// serverName stays the same after a restart, and differs between the servers of one machine.
func serverName(state string) string {
	host, _ := os.Hostname() // with none, the folder still tells something
	return host + ":" + absolute(state)
}

func originOf(o Options) string {
	if o.Rules == "" || (bundles.Origin{Rules: o.Rules, Ref: o.Ref}).IsRemote() {
		return o.Rules + " " + o.Ref
	}
	return serverName(o.Rules) + " " + o.Ref // the same path on another machine is another clone
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}
