package history

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/storage"
)

func TestWriteJSONFilters(t *testing.T) {
	s := testsite.New(t, testsite.Bikes(""))
	store := s.OpenStore()
	s.Must(txn.Write(store, func(tx *storage.Tx) {
		tx.PutRun(&storage.Run{Job: "bikes", Date: "2031-01-06", Status: storage.Failed})
		tx.PutRun(&storage.Run{Job: "removed", Date: "2031-01-07", Status: storage.Failed})
		tx.PutRun(&storage.Run{Job: "bikes", Date: "2031-01-08", Status: storage.Missed})
		tx.Job("removed").Change(func(state *storage.State) { state.Last = 2 })
	}))
	for want, filter := range map[string]Filter{
		"06 failed, 07 failed, 08 missed": {},
		"06 failed, 08 missed":            {Jobs: []string{"bikes"}},
		"07 failed":                       {Jobs: []string{"removed"}},
		"06 failed, 07 failed":            {Status: storage.Failed},
		"06 failed":                       {Date: "2031-01-06"},
		"08 missed":                       {Limit: 1},
	} {
		var list bytes.Buffer
		var runs []storage.Run
		s.Must(WriteJSON(&list, store, s.Config, filter))
		s.Must(json.Unmarshal(list.Bytes(), &runs))
		s.Expect(fmt.Sprintf("%+v", filter), testsite.Statuses(runs), want)
	}
	s.ExpectIn("unknown job", WriteJSON(io.Discard, store, s.Config, Filter{Jobs: []string{"vans"}}), "no job")
	s.ExpectIn("bad date", WriteJSON(io.Discard, store, s.Config, Filter{Date: "soon"}), "not a date")
}

func TestResolveDay(t *testing.T) {
	now := time.Date(2030, 12, 31, 23, 30, 0, 0, time.FixedZone("", -5*3600))
	for word, want := range map[string]string{
		"yesterday": "2030-12-30", "tonight": "2030-12-31", "tomorrow": "2031-01-01", "2031-05-05": "2031-05-05",
	} {
		if got := ResolveDay(word, now); got != want {
			t.Errorf("%s is %s, want %s", word, got, want)
		}
	}
}
