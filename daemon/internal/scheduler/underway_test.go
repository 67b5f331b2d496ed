package scheduler

import (
	"testing"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
)

func (s site) dropNow(running *Scheduler, text string) {
	s.Write("inbox/stores/drop.csv", text)
	running.Intake.Drain(s.Context(), s.Job(), 0, 0)
	running.Wake.Get("stores").Send()
}

func TestScheduleDuringTheShift(t *testing.T) {
	onFakeClock(t, "", func(s site) {
		s.Configure(testsite.Stores("schedule = '30 21,22,23,2 * * *'"))
		s.Write("inbox/stores/sites.csv", testsite.SitesCSV)
		s.Write("inbox/stores/orders.csv", testsite.RequestsHeader+"R1,W,A,4\n")
		outbox := s.Job().OutboxDir()
		s.runUntil(s.at(2, 7, 0), writePlanOnly, func(running *Scheduler) {
			sleepUntil(s.at(1, 22, 40))
			before := outbox.Run("2000-01-01")
			s.ExpectIn("with no new input", s.Read("outbox/stores/latest/plan.json"), `"warnings":[]`)
			s.dropNow(running, testsite.RequestsHeader+"R2,W,B,1\n")
			sleepUntil(s.at(1, 23, 40))
			s.Expect("planned on", outbox.Run("2000-01-01") != before, "true")
			s.ExpectIn("kept", s.Read("outbox/stores/latest/plan.json"), `"kept":true`)
			sleepUntil(s.at(2, 5, 50))
			s.Expect("the next night is planned", outbox.Run("2000-01-02") != "", "true")
			s.Expect("latest during the shift", outbox.Latest(), "2000-01-01")
		})
		s.Expect("latest after it", outbox.Latest(), "2000-01-02")
	})
}

func TestDropAfterMidnightGoesTonight(t *testing.T) {
	onFakeClock(t, "", func(s site) {
		s.Configure(testsite.Stores("plan_on_drop = true\nschedule = '0 0 1 6 *'"))
		s.runUntil(s.at(2, 3, 0), writePlanOnly, func(running *Scheduler) {
			sleepUntil(s.at(1, 20, 0))
			s.dropNow(running, testsite.SitesCSV)
			sleepUntil(s.at(2, 1, 0))
			s.dropNow(running, testsite.RequestsHeader+"R1,W,A,4\n")
			sleepUntil(s.at(2, 2, 0))
			s.dropNow(running, testsite.RequestsHeader+"R1,W,A,4\n") // it changes nothing
		})
		s.Expect("history", s.history(), "01 ok, 01 ok")
		s.ExpectIn("tonight", s.Read("outbox/stores/latest/plan.json"), `"request":"R1"`)
	})
}
