package storage

import (
	"maps"

	bolt "go.etcd.io/bbolt"
)

// Verify reads the whole store, and returns a DamagedError unless all of it is valid.
func (s *Store) Verify() error {
	// A writable transaction keeps writers out, as bbolt's check requires.
	return s.Try(func(tx *Tx) error {
		tx.verifyPages()
		tx.verifyLinks()
		return nil
	})
}

// verifyPages works for every format. The walk comes first: it runs under
// catchDamage, which bbolt's check, in a goroutine of its own, does not.
func (tx *Tx) verifyPages() {
	c := tx.bolt.Cursor()
	for name, _ := c.First(); name != nil; name, _ = c.Next() {
		if string(name) != metaBucket[0] {
			tx.verifyValues(tx.bolt.Bucket(name), string(name))
		}
	}
	// bbolt's check trusts a page's length, and would take all memory for an absurd one.
	pages := int(tx.bolt.Size()) / tx.bolt.DB().Info().PageSize
	for id := 2; id < pages && tx.err == nil; id++ {
		page, err := tx.bolt.Page(id)
		tx.fail(err)
		if err != nil || page.Type == "free" {
			continue
		}
		id += page.OverflowCount
		if id >= pages {
			tx.damaged("page %d runs past the end", page.ID)
		}
	}
	if tx.err != nil {
		return
	}
	for err := range tx.bolt.Check() {
		tx.damaged("%v", err)
	}
}

func (tx *Tx) verifyValues(b *bolt.Bucket, path string) {
	if b == nil {
		tx.damaged("%q is not a bucket", path)
		return
	}
	c := b.Cursor()
	for key, value := c.First(); key != nil && tx.err == nil; key, value = c.Next() {
		if value == nil {
			tx.verifyValues(b.Bucket(key), path+"/"+string(key))
		} else if !checksumMatches(value) {
			tx.damaged("%s at %q: wrong checksum", path, key)
		}
	}
}

// verifyLinks checks that whatever one table names is there in the other.
func (tx *Tx) verifyLinks() {
	wanted := map[string]int{}
	for _, recipe := range tx.recipes().From("") {
		for _, d := range recipe.digests() {
			wanted[string(d)]++
		}
	}
	for key, run := range tx.runs().From("") {
		if key != run.ID.key() || run.Status == OK && tx.results().raw(key) == nil {
			tx.damaged("run %v is incomplete", run.ID)
		}
	}
	for _, name := range tx.Jobs() {
		job := tx.Job(name)
		for _, snapshot := range job.snapshots().From("") {
			wanted[string(snapshot.Content)]++
		}
		for date, night := range job.Nights().From("") {
			if run, _ := tx.Run(night.Run); run.Date != date || run.Job != name {
				tx.damaged("the plan of job %s for %s is missing", name, date)
			}
		}
		job.verifyUsage()
		if len(job.Entries("")) != len(job.entries().Keys("")) {
			tx.damaged("the index of job %s lacks requests", name)
		}
	}
	for d := range wanted {
		if tx.blobs().raw(d) == nil {
			tx.damaged("blob %s is missing", d)
		}
	}
	if !maps.Equal(wanted, maps.Collect(tx.refCounts().From(""))) || len(tx.blobs().Keys("")) != len(wanted) {
		tx.damaged("the counts of blobs are wrong")
	}
}
