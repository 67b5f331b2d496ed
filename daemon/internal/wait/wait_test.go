package wait

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"
)

func TestSignalsBeforeAWaitCountAsOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began, wake := time.Now(), NewSignal()
		wake.Send()
		wake.Send()
		for _, want := range []time.Duration{0, time.Hour} {
			Until(t.Context(), began.Add(time.Hour), wake)
			if got := time.Since(began); got != want {
				t.Errorf("woke after %v, want %v", got, want)
			}
		}
	})
}

func TestBackoffDoublesUpToFiveMinutes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var retry Backoff
		var waits []time.Duration
		for range 10 {
			waits = append(waits, time.Until(retry.Fail()))
		}
		if got := fmt.Sprint(waits); got != "[2s 4s 8s 16s 32s 1m4s 2m8s 4m16s 5m0s 5m0s]" {
			t.Error(got)
		}
	})
}
