// Package durable makes changes to files and folders last through a power cut.
package durable

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"
)

// Folder flushes a folder's list of names. Windows and some shares cannot, which is no reason to fail.
func Folder(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = dir.Sync()
		dir.Close()
	}
}

// Tree flushes everything below root.
func Tree(root string) error {
	var group errgroup.Group
	group.SetLimit(16) // flushes that wait together share one commit of the journal
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		group.Go(func() error {
			if entry.IsDir() {
				Folder(path)
				return nil
			}
			file, err := os.OpenFile(path, os.O_WRONLY, 0)
			if err != nil {
				return err
			}
			return errors.Join(file.Sync(), file.Close())
		})
		return nil
	})
	return errors.Join(err, group.Wait())
}

// Fill writes to file, flushes it and closes it.
func Fill(file *os.File, write func(io.Writer) error) error {
	err := write(file)
	if err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}
